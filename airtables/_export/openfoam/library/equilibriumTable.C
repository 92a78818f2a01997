#include "equilibriumTable.H"

#include <cfenv>
#include <cmath>
#include <cstring>
#include <netcdf.h>
#include <sstream>

#include "IOstreams.H"
#include "OSspecific.H"
#include "Switch.H"

namespace {

const int mostSteps = 100, plainNewtonSteps = 8;
// A last step this short is taken along the slopes, which leaves T and psi within about 1e-9.
const double lastStep = 1e-5;

// With `outside extrapolate`, T may pass the table's ends by this factor.
const double farthest = 100;

// The fields that are read, each with its place.
using Fields = Foam::equilibriumTable::Fields;
struct Named {
    const char *name;
    double Fields::*member;
    bool isTransport;
};
const Named named[] = {
    {"rho", &Fields::rho, false},
    {"e", &Fields::e, false},
    {"gamma_s", &Fields::gamma_s, false},
    {"cp_eq", &Fields::cp_eq, false},
    {"cv_eq", &Fields::cv_eq, false},
    {"mu", &Fields::mu, true},
    {"k_eq", &Fields::k_eq, true},
};
const int mostFields = sizeof named / sizeof *named;

std::string namesOfFields(bool isViscous) {
    std::string names;
    for (const Named &field : named) {
        if (isViscous || !field.isTransport) names += std::string(field.name) + ' ';
    }
    return names;
}

Fields byName(const double *values, bool isViscous) {
    Fields fields = {};
    for (const Named &field : named) {
        if (isViscous || !field.isTransport) fields.*field.member = *values++;
    }
    return fields;
}

std::string attribute(int file, int variable, const char *name) {
    size_t length = 0;
    if (nc_inq_attlen(file, variable, name, &length)) return "";
    std::string text(length, ' ');
    nc_get_att_text(file, variable, name, &text[0]);
    return text;
}

// Tables from before phase changes were flagged tell it only in the JSON of their gas.
bool isOldAndCondensed(int file) {
    int status;
    if (nc_inq_varid(file, "status", &status)) return false;
    const std::string flags = attribute(file, status, "flag_meanings");
    if (flags.find("near_phase_change") != std::string::npos) return false;
    const std::string gas = attribute(file, NC_GLOBAL, "gas_definition");
    return gas.find("\"condensed\": true") < gas.find("\"mixture\":");
}

// A table of a gas with condensed phases has the field phase_set.
bool hasCondensedPhases(const char *path) {
    int file, phases;
    if (nc_open(path, NC_NOWRITE, &file)) return false; // the reader will say why
    const bool has = !nc_inq_varid(file, "phase_set", &phases) || isOldAndCondensed(file);
    nc_close(file);
    return has;
}

// Reading raises floating-point exceptions, which OpenFOAM would trap.
class WithoutTraps {
    std::fenv_t traps_;

  public:
    WithoutTraps() { std::feholdexcept(&traps_); }
    ~WithoutTraps() { std::fesetenv(&traps_); }
};

std::string describe(const Foam::equilibriumTable::Place &place) {
    if (!place.kind) return " in the initial or boundary values";
    const Foam::point &at = *place.position;
    std::ostringstream text;
    text << " in " << place.kind << ' ' << place.index;
    text << " at (" << at.x() << ' ' << at.y() << ' ' << at.z() << ')';
    return text.str();
}

} // namespace

Foam::equilibriumTable::equilibriumTable(const dictionary &dict, bool isEnthalpy)
    : path_(fileName(dict.lookup("file")).expand()), isEnthalpy_(isEnthalpy),
      isViscous_(dict.lookupOrDefault<Switch>("viscous", true)), reported_(0) {
    const word outside = dict.lookupOrDefault<word>("outside", "stop");
    outside_ = outside == "hold" ? hold : outside == "extrapolate" ? extrapolate : stop;
    if (outside_ == stop && outside != "stop") {
        FatalIOErrorInFunction(dict)
            << "outside is stop, extrapolate or hold, not " << outside << exit(FatalIOError);
    }
    // That solver would take h for e, and not complain.
    if (isEnthalpy && getEnv("FOAM_EXECUTABLE") == "rhoCentralFoam") {
        FatalIOErrorInFunction(dict) << "rhoCentralFoam solves for internal energy. Write "
                                     << "`energy sensibleInternalEnergy;`" << exit(FatalIOError);
    }
    const WithoutTraps reading;
    if (hasCondensedPhases(path_.c_str())) {
        FatalIOErrorInFunction(dict)
            << "The gas of " << path_ << " has condensed phases, so its energy can jump at a "
            << "given p and T. Build the table with condensed = false." << exit(FatalIOError);
    }
    table_ = open(dict, namesOfFields(isViscous_).c_str());
    pMin_ = airtables_axis_min(table_.get(), 0), pMax_ = airtables_axis_max(table_.get(), 0);
    TMin_ = airtables_axis_min(table_.get(), 1), TMax_ = airtables_axis_max(table_.get(), 1);
    TLeast_ = outside_ == extrapolate ? TMin_ / farthest : TMin_;
    TMost_ = outside_ == extrapolate ? TMax_ * farthest : TMax_;
    airtables_lookup(open(dict, "molar_mass").get(), pMax_, TMin_, &coldW_);
    coldW_ *= 1000;
}

std::shared_ptr<airtables_table> Foam::equilibriumTable::open(const dictionary &dict,
                                                              const char *fields) const {
    char message[1024];
    const int options = AIRTABLES_CUBIC | (outside_ == extrapolate ? AIRTABLES_EXTRAPOLATE : 0);
    const std::shared_ptr<airtables_table> table(
        airtables_open(path_.c_str(), fields, options, message, sizeof message),
        airtables_close);
    if (!table) {
        FatalIOErrorInFunction(dict)
            << message << nl << "Build the table on p and T, with these fields:" << nl
            << "rho e gamma_s cp_eq cv_eq molar_mass, and unless `viscous false;` also mu k_eq"
            << exit(FatalIOError);
    }
    if (airtables_axis_count(table.get()) > 2) {
        const char *third = airtables_axis_name(table.get(), 2);
        FatalIOErrorInFunction(dict)
            << path_ << " has the third axis " << third << ", but this model carries one mixture. "
            << "Move " << third << " from the table to [gas] as one number, and build it again."
            << exit(FatalIOError);
    }
    if (std::strcmp(airtables_axis_name(table.get(), 0), "p") ||
        std::strcmp(airtables_axis_name(table.get(), 1), "T")) {
        FatalIOErrorInFunction(dict)
            << path_ << " has other axes. Build the table on p and T." << exit(FatalIOError);
    }
    return table;
}

// cp - cv = R expansion^2 (d ln p/d ln rho)_T, and at constant p, de/dT = cp - R expansion.
Foam::equilibriumTable::State Foam::equilibriumTable::stateOf(scalar p, scalar T,
                                                              const double *values) const {
    const Fields at = byName(values, isViscous_);
    const scalar pv = p / at.rho, R = pv / T, Cv = at.cp_eq / at.gamma_s;
    const scalar expansion = std::sqrt(max(at.cp_eq - at.cv_eq, 0.0) * Cv / (R * at.cv_eq));
    const scalar he = isEnthalpy_ ? at.e + pv : at.e;
    const scalar Cpv = isEnthalpy_ ? at.cp_eq : at.cp_eq - R * expansion;
    return State{T, he, 1 / pv, at.cp_eq, Cv, Cpv, expansion, at.mu, at.k_eq, false};
}

// Beyond the table's pressures, a held state keeps the edge's e and psi, as a perfect gas would.
Foam::equilibriumTable::State Foam::equilibriumTable::at(scalar p, scalar T,
                                                         const Place &place) const {
    const scalar slack = 1e-9, pEdge = min(max(p, pMin_), pMax_), TEdge = min(max(T, TMin_), TMax_);
    const bool isWithinT = mag(T - TEdge) <= slack * TEdge;
    const bool isInside = mag(p - pEdge) <= slack * pEdge && isWithinT;
    if (!isInside) leave(p, "T", T, "K", place);
    const scalar pUsed = outside_ == extrapolate ? p : pEdge;
    const scalar TUsed = min(max(T, TLeast_), TMost_);
    double values[mostFields];
    const int status = airtables_lookup(table_.get(), pUsed, TUsed, values);
    warnOfFlags(status & ~AIRTABLES_OUTSIDE_TABLE, p, T, place);
    State state = stateOf(pUsed, TUsed, values);
    state.isOutside = !isInside;
    if (!isWithinT && outside_ == extrapolate) { // the perfect gas's energy is linear in T
        airtables_lookup(table_.get(), pUsed, TEdge, values);
        state.Cpv = (state.he - stateOf(pUsed, TEdge, values).he) / (TUsed - TEdge);
        state.expansion = 1;
    }
    return state;
}

bool Foam::equilibriumTable::atEach(label count, const scalar *p, const scalar *T,
                                    State *states) const {
    double values[mostFields * mostAtOnce];
    if (airtables_lookup_array(table_.get(), count, p, T, values, nullptr) &
        (~reported_ | AIRTABLES_OUTSIDE_TABLE))
        return false;
    const int width = airtables_count(table_.get());
    for (label i = 0; i < count; i++) states[i] = stateOf(p[i], T[i], values + i * width);
    return true;
}

// Newton's method, within a bracket: across a shock, the peaks of cp can throw it off.
Foam::equilibriumTable::State Foam::equilibriumTable::withEnergy(scalar he, scalar p, State state,
                                                                 const Place &place) const {
    const char *name = isEnthalpy_ ? "h" : "e";
    scalar low = 0, high = 2 * TMost_;
    for (int step = 0; step < mostSteps && std::isfinite(he); step++) {
        const scalar change = (he - state.he) / state.Cpv;
        scalar T = min(max(state.T + change, TLeast_), TMost_);
        if (mag(change) < lastStep * state.T) {
            state.psi *= 1 - state.expansion * (T / state.T - 1);
            state.T = T, state.he = he;
            return state;
        }
        if (T == state.T) {
            leave(p, name, he, "J/kg", place);
            state.isOutside = true;
            return state;
        }
        (change > 0 ? low : high) = state.T;
        const bool isSlow = step > plainNewtonSteps && step % 2 && low > 0 && high <= TMost_;
        if (T <= low || T >= high || isSlow) T = (low + high) / 2;
        state = at(p, T, place);
    }
    FatalErrorInFunction << "No temperature gives " << name << " = " << he << " J/kg"
                         << describe(place).c_str() << exit(FatalError);
    return state;
}

void Foam::equilibriumTable::warnOfFlags(int status, scalar p, scalar T, const Place &place) const {
    if (const int news = status & ~reported_) {
        reported_ |= news;
        Serr << "--> airtables Warning: p = " << p << " Pa, T = " << T << " K"
             << describe(place).c_str() << " lies outside the range of the "
             << (news & AIRTABLES_OUTSIDE_MODEL ? "real-gas model" : "species data")
             << ", so its properties are extrapolated. This is said only once." << endl;
    }
}

// It returns only if the state may be held or extrapolated.
void Foam::equilibriumTable::leave(scalar p, const char *name, scalar value, const char *unit,
                                   const Place &place) const {
    const bool isPhysical = std::isfinite(p) && std::isfinite(value) && p > 0;
    if (goesOnOutside() && isPhysical && reported_ & AIRTABLES_OUTSIDE_TABLE) return;
    std::ostringstream text;
    text << "The gas has left the table" << describe(place) << ": p = " << p << " Pa, " << name
         << " = " << value << ' ' << unit << ".\n"
         << path_ << " covers p " << pMin_ << " to " << pMax_ << " Pa and T " << TMin_ << " to "
         << TMax_ << " K.\n";
    if (goesOnOutside() && isPhysical) {
        reported_ |= AIRTABLES_OUTSIDE_TABLE;
        Serr << "--> airtables Warning: " << text.str().c_str()
             << "Such states are " << treatment() << ", and counted at each write." << endl;
        return;
    }
    FatalErrorInFunction
        << text.str().c_str()
        << "- Ahead of a shock, the scheme has undershot. In fvSchemes, write\n"
           "  gradSchemes { default cellLimited Gauss linear 1; }\n"
           "- Behind a body that starts impulsively, the gas expands to a near vacuum. Limit the\n"
           "  gradients as above, and add `outside extrapolate;` to the mixture dictionary.\n"
           "- If the flow really reaches this state, build a wider table."
        << exit(FatalError);
}
