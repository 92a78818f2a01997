// A gas in chemical equilibrium, from a (p,T) table of airtables, as hePsiThermo expects it.
//
// rhoCentralFoam takes the sound speed as sqrt(Cp/Cv/psi), and conducts heat down the gradient of
// e. So "Cv" is de/dT at constant p, and "Cp" is gamma_s times that. Both uses are then right, as
// is kappa, but the two are not the heat capacities.

#ifndef equilibriumTable_H
#define equilibriumTable_H

#include <memory>

#include "airtables.h"
#include "dictionary.H"
#include "point.H"

namespace Foam {

class equilibriumTable {
  public:
    // Where the solver is asking, for messages.
    struct Place {
        const char *kind;
        label index;
        const point *position;
    };

    explicit equilibriumTable(const dictionary &dict);

    static const bool incompressible = false;
    static const bool isochoric = false;
    static word typeName() { return "equilibriumTable,sensibleInternalEnergy"; }
    static word heName() { return "e"; }

    void note(const Place &place) const { place_ = place; }

    scalar HE(scalar p, scalar T) const { return at(p, T).e; }
    scalar THE(scalar e, scalar p, scalar T0) const;
    scalar psi(scalar p, scalar T) const { return at(p, T).rho / p; }
    scalar gamma(scalar p, scalar T) const { return at(p, T).gamma_s; }
    scalar Cv(scalar p, scalar T) const;
    scalar Cp(scalar p, scalar T) const { return gamma(p, T) * Cv(p, T); }
    scalar Cpv(scalar p, scalar T) const { return Cv(p, T); }
    scalar CpByCpv(scalar p, scalar T) const { return gamma(p, T); }
    scalar mu(scalar p, scalar T) const { return at(p, T).mu; }
    scalar alphah(scalar p, scalar T) const { return at(p, T).k_eq / Cp(p, T); }
    scalar Hc() const { return 0; }     // e holds the chemical energy already
    scalar W() const { return coldW_; } // OpenFOAM has no molar mass that varies

  private:
    using Table = std::shared_ptr<airtables_table>;

    // In the order of the fields that are read.
    struct State {
        double rho, e, gamma_s, cp_eq, cv_eq, molar_mass, mu, k_eq;
    };

    fileName path_;
    Table forward_, inverse_;
    scalar coldW_;

    // OpenFOAM asks for several properties of one state in a row, and uses no threads.
    mutable State state_;
    mutable scalar p_, T_;
    mutable int status_, reported_;
    mutable Place place_;

    Table open(const dictionary &dict, const char *given, const char *fields) const;
    bool find(scalar p, scalar T) const;
    const State &at(scalar p, scalar T) const;
    scalar dedT() const;
    string describePlace() const;
    void stop(scalar p, const char *name, scalar value, const char *unit) const;
};

} // namespace Foam

#endif
