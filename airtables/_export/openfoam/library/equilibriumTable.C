#include "equilibriumTable.H"

#include <cfenv>
#include <cmath>
#include <cstring>
#include <netcdf.h>

#include "StringStream.H"
#include "Switch.H"

namespace {

const int mostNewtonSteps = 6;
const double temperatureTolerance = 1e-11;

// A table records its gas as JSON: first the species, then the unreacted mixture.
bool hasCondensedPhases(const char *path) {
    int file;
    size_t length = 0;
    if (nc_open(path, NC_NOWRITE, &file)) return false;
    nc_inq_attlen(file, NC_GLOBAL, "gas_definition", &length);
    std::string gas(length, ' ');
    nc_get_att_text(file, NC_GLOBAL, "gas_definition", &gas[0]);
    nc_close(file);
    return gas.find("\"condensed\": true") < gas.find("\"mixture\":");
}

} // namespace

Foam::equilibriumTable::equilibriumTable(const dictionary &dict)
    : path_(dict.get<fileName>("file").expand()), state_(), p_(-1), T_(-1), status_(0),
      reported_(0), place_() {
    const bool viscous = dict.lookupOrDefault<Switch>("viscous", true);
    forward_ = open(dict, nullptr,
                    viscous ? "rho e gamma_s cp_eq cv_eq molar_mass mu k_eq"
                            : "rho e gamma_s cp_eq cv_eq molar_mass");
    inverse_ = open(dict, "p e", "T");
    find(airtables_axis_max(forward_.get(), 0), airtables_axis_min(forward_.get(), 1));
    coldW_ = 1000 * state_.molar_mass;
}

Foam::equilibriumTable::Table
Foam::equilibriumTable::open(const dictionary &dict, const char *given, const char *fields) const {
    // Reading raises floating-point exceptions, which OpenFOAM would trap.
    char message[1024];
    std::fenv_t traps;
    std::feholdexcept(&traps);
    Table table(airtables_open_given(path_.c_str(), given, fields, AIRTABLES_CUBIC, message,
                                     sizeof message),
                airtables_close);
    const bool condenses = hasCondensedPhases(path_.c_str());
    std::fesetenv(&traps);
    if (condenses) {
        FatalIOErrorInFunction(dict) << "The gas of " << path_
                                     << " has condensed phases. Its energy can jump at a given p "
                                        "and T, which this model cannot follow."
                                     << exit(FatalIOError);
    }
    if (!table) {
        FatalIOErrorInFunction(dict)
            << message << nl << "The table needs the axes p and T, and the fields " << fields << nl
            << "With `viscous false;` it needs no mu or k_eq." << exit(FatalIOError);
    }
    if (std::strcmp(airtables_axis_name(table.get(), 0), "p") ||
        std::strcmp(airtables_axis_name(table.get(), 1), "T")) {
        FatalIOErrorInFunction(dict)
            << path_ << " must be a table on p and T" << exit(FatalIOError);
    }
    return table;
}

// Whether the state is in the table.
bool Foam::equilibriumTable::find(scalar p, scalar T) const {
    if (p != p_ || T != T_) {
        double v[8] = {};
        status_ = airtables_lookup(forward_.get(), p, T, v);
        state_ = State{v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]};
        p_ = p;
        T_ = T;
    }
    return !(status_ & AIRTABLES_OUTSIDE_TABLE);
}

const Foam::equilibriumTable::State &Foam::equilibriumTable::at(scalar p, scalar T) const {
    if (!find(p, T)) stop(p, "T", T, "K");
    if (const int news = status_ & ~reported_) {
        reported_ |= news;
        Serr << "--> airtables Warning: p = " << p << " Pa, T = " << T << " K"
             << describePlace().c_str() << " lies outside the range of the "
             << (news & AIRTABLES_OUTSIDE_MODEL ? "real-gas model" : "species data")
             << ", so its properties are extrapolated. This is said only once." << endl;
    }
    return state_;
}

// At constant p, de/dT = cp - p alpha/rho, and cp - cv gives the expansion coefficient alpha.
Foam::scalar Foam::equilibriumTable::dedT() const {
    const State &s = state_;
    const double isothermalExponent = s.gamma_s * s.cv_eq / s.cp_eq;
    const double R = p_ / (s.rho * T_);
    return s.cp_eq - std::sqrt(std::fmax(s.cp_eq - s.cv_eq, 0.0) * R / isothermalExponent);
}

Foam::scalar Foam::equilibriumTable::Cv(scalar p, scalar T) const {
    at(p, T);
    return dedT();
}

// Newton's method from the last temperature. Across a shock, the table's own bracketed search.
Foam::scalar Foam::equilibriumTable::THE(scalar e, scalar p, scalar T0) const {
    double T = T0;
    for (int step = 0; step < mostNewtonSteps && find(p, T); step++) {
        const double change = (e - state_.e) / dedT();
        if (std::fabs(change) < temperatureTolerance * T) return T;
        T += change;
    }
    if (airtables_lookup(inverse_.get(), p, e, &T) & AIRTABLES_OUTSIDE_TABLE)
        stop(p, "e", e, "J/kg");
    return T;
}

Foam::string Foam::equilibriumTable::describePlace() const {
    OStringStream text;
    if (place_.kind)
        text << " in " << place_.kind << ' ' << place_.index << " at " << *place_.position;
    return text.str();
}

void Foam::equilibriumTable::stop(scalar p, const char *name, scalar value,
                                  const char *unit) const {
    const airtables_table *table = forward_.get();
    FatalErrorInFunction << "The gas has left the table" << describePlace().c_str() << ": p = " << p
                         << " Pa, " << name << " = " << value << ' ' << unit << '.' << nl << path_
                         << " covers p " << airtables_axis_min(table, 0) << " to "
                         << airtables_axis_max(table, 0) << " Pa and T "
                         << airtables_axis_min(table, 1) << " to " << airtables_axis_max(table, 1)
                         << " K." << nl
                         << "Build a wider table, or lower maxCo if this state is an overshoot."
                         << exit(FatalError);
}
