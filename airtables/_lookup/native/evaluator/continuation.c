/* ---- Off the table: continue the gas from the nearest point of the edge, as a perfect gas ----
 *
 * With the energy E counted from 0 K, R = p/(rho T) and cv = E/T keep their values at that point.
 * Each quantity then goes as powers of rho and T, and s rises by cv ln(T/T0) - R ln(rho/rho0). */

/* How a state differs from that at the edge. The slopes are along the state's own axes. */
typedef struct {
    const Place *edge;
    int follows[AXES]; /* whether the edge's point moves with the state along each axis */
    Dual zero_energy;
    Dual log_density, log_temperature;
    Dual entropy;
    Dual heat; /* T times that */
} Departure;

/* That which one axis gives: of_density ln(rho/rho0) + of_temperature ln(T/T0) = change. */
typedef struct {
    Dual of_density, of_temperature, change;
    int is_physical;
} Equation;

INLINE Dual held(const Departure *departure, Dual x) {
    for (int axis = 0; axis < AXES; axis++) x.by[axis] *= departure->follows[axis];
    return x;
}

INLINE Dual at_edge(const Lookup *table, const Departure *departure, int quantity) {
    return held(departure, value_at(table, departure->edge, quantity));
}

INLINE Dual zero_energy_at(const Lookup *table, const Stencil *blend) {
    Dual zero = constant(0);
    for (int plane = 0; plane < blend->width; plane++) {
        zero.value += blend->weights[plane] * table->gas.zero_energy[blend->start + plane];
        zero.by[MIXTURE] += blend->slopes[plane] * table->gas.zero_energy[blend->start + plane];
    }
    return zero;
}

INLINE Equation equation_of(const Lookup *table, const Departure *departure, int axis, double x,
                            Dual R, Dual cv) {
    const Scaling *scaling = &table->gas.scalings[axis];
    int is_entropy = scaling->of_entropy != 0;
    Equation equation;
    equation.of_density = is_entropy ? scaled(-1, R) : constant(scaling->of_density);
    equation.of_temperature = is_entropy ? cv : constant(scaling->of_temperature);
    equation.change = constant(0);
    equation.is_physical = isfinite(x);
    if (departure->follows[axis] || !equation.is_physical) return equation;
    Dual here = variable(x, axis), there = constant(departure->edge->x[axis]);
    if (!is_entropy) {
        here = added(here, -scaling->is_energy, departure->zero_energy);
        there = added(there, -scaling->is_energy, departure->zero_energy);
        equation.is_physical = here.value > 0 && there.value > 0;
        here = logarithm(here);
        there = logarithm(there);
    }
    equation.change = added(here, -1, there);
    return equation;
}

/* Fill in the departure of the state `x`, and say whether that is a physical one. */
APART int depart(const Lookup *table, const Place *edge, const double x[AXES],
                 Departure *departure) {
    const PerfectGas *gas = &table->gas;
    departure->edge = edge;
    for (int axis = 0; axis < AXES; axis++)
        departure->follows[axis] = is_inside(&table->axes[axis], x[axis]);
    departure->zero_energy = held(departure, zero_energy_at(table, &edge->stencils[MIXTURE]));
    Dual T = constant(1), R = T, cv = T;
    if (gas->has_entropy) {
        Dual p = at_edge(table, departure, gas->pressure);
        Dual pv = quotient(p, at_edge(table, departure, gas->density));
        Dual energy = added(at_edge(table, departure, gas->energy), -1, departure->zero_energy);
        T = at_edge(table, departure, gas->temperature);
        R = quotient(pv, T);
        cv = quotient(added(energy, -gas->is_enthalpy, pv), T);
    }
    Equation a = equation_of(table, departure, FIRST, x[FIRST], R, cv);
    Equation b = equation_of(table, departure, SECOND, x[SECOND], R, cv);

    Dual determinant = cross(a.of_density, b.of_temperature, b.of_density, a.of_temperature);
    int is_physical = a.is_physical && b.is_physical && determinant.value != 0;
    if (!is_physical) determinant = constant(1);
    Dual log_rho = quotient(cross(a.change, b.of_temperature, b.change, a.of_temperature), determinant);
    Dual log_T = quotient(cross(a.of_density, b.change, b.of_density, a.change), determinant);
    departure->log_density = log_rho;
    departure->log_temperature = log_T;
    departure->entropy = departure->heat = constant(0);
    if (gas->has_entropy) {
        departure->entropy = cross(cv, log_T, R, log_rho);
        departure->heat = product(product(T, exponential(log_T)), departure->entropy);
    }
    return is_physical;
}

/* A quantity in its own unit, with its slopes along the axes in theirs. */
APART Dual continued(const Lookup *table, const Departure *departure, int quantity) {
    const Scaling *scaling = &table->gas.scalings[quantity];
    Dual exponent = scaled(scaling->of_density, departure->log_density);
    Dual growth = exponential(added(exponent, scaling->of_temperature, departure->log_temperature));
    Dual zero = scaled(scaling->is_energy, departure->zero_energy);
    Dual value = added(zero, 1, product(added(at_edge(table, departure, quantity), -1, zero), growth));
    if (scaling->of_entropy != 0) value = added(value, scaling->of_entropy, departure->entropy);
    return scaling->of_heat != 0 ? added(value, scaling->of_heat, departure->heat) : value;
}

/* Widen the ends of an axis in u to those, far beyond, within which an inverse looks. */
INLINE void widen(const Lookup *table, int axis, double zero_energy, double *low, double *high) {
    const Scaling *scaling = &table->gas.scalings[axis];
    if (table->axes[axis].logarithmic || scaling->of_entropy != 0) {
        double margin = table->axes[axis].logarithmic ? 250 : 1e6;
        *low -= margin;
        *high += margin;
    } else {
        double zero = scaling->is_energy * zero_energy;
        *low = smaller(*low, zero + 1e-12 * (*low - zero));
        *high += 1e12 * fabs(*high - zero);
    }
}
