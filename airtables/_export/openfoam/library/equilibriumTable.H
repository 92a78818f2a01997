// A gas in chemical equilibrium, from a (p,T) table of airtables.

#ifndef equilibriumTable_H
#define equilibriumTable_H

#include <memory>

#include "airtables.h"
#include "dictionary.H"
#include "point.H"

namespace Foam {

class equilibriumTable {
  public:
    // Density-based solvers take the sound speed as sqrt(Cp/Cv/psi). So Cv is Cp over the
    // isentropic exponent, and is not the heat capacity at constant volume.
    struct State {
        scalar T, he, psi, Cp, Cv;
        scalar Cpv;       // d he/dT at constant p
        scalar expansion; // d ln v/d ln T, likewise
        scalar mu, kappa;
        bool isOutside; // the table
    };

    // Where the solver is asking, for messages.
    struct Place {
        const char *kind;
        label index;
        const point *position;
    };

    // What is read from the table.
    struct Fields {
        double rho, e, gamma_s, cp_eq, cv_eq, mu, k_eq;
    };

    static const label mostAtOnce = 256;

    equilibriumTable(const dictionary &dict, bool isEnthalpy);

    bool goesOnOutside() const { return outside_ != stop; }
    const char *treatment() const {
        return outside_ == hold ? "held at the table's edge" : "extrapolated beyond the table";
    }
    scalar coldW() const { return coldW_; }

    State at(scalar p, scalar T, const Place &place) const;

    // The same for up to mostAtOnce states, and faster. False if any is outside or flagged.
    bool atEach(label count, const scalar *p, const scalar *T, State *states) const;

    // The state of energy `he` at pressure p, starting from a nearby one at that pressure.
    State withEnergy(scalar he, scalar p, State state, const Place &place) const;

  private:
    enum Outside { stop, extrapolate, hold };

    fileName path_;
    bool isEnthalpy_, isViscous_;
    Outside outside_;
    std::shared_ptr<airtables_table> table_;
    scalar coldW_, pMin_, pMax_, TMin_, TMax_;
    scalar TLeast_, TMost_; // that a state can have
    mutable int reported_;

    std::shared_ptr<airtables_table> open(const dictionary &dict, const char *fields) const;
    State stateOf(scalar p, scalar T, const double *values) const;
    void warnOfFlags(int status, scalar p, scalar T, const Place &place) const;
    void leave(scalar p, const char *name, scalar value, const char *unit, const Place &) const;
};

} // namespace Foam

#endif
