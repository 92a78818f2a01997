// The model that solvers select. It brings all cells up to date with a few array look-ups.

#include "addToRunTimeSelectionTable.H"
#include "labelField.H"
#include "releaseThermo.H"

namespace Foam {

template <class Gas> class equilibriumThermo : public releaseThermo<Gas> {
    using State = equilibriumTable::State;
    using Place = equilibriumTable::Place;

    label mostOutside_ = 0, lastReported_ = -1;

    // The values of a field in the cells, or on one patch.
    static scalarField &part(volScalarField &field, label patch) {
        if (patch < 0) return field.primitiveFieldRef();
        return field.boundaryFieldRef()[patch];
    }

    // Returns how many are outside the table.
    label update(label patch) {
        const fvMesh &mesh = this->T_.mesh();
        const scalarField &p =
            patch < 0 ? this->p_.primitiveField() : this->p_.boundaryField()[patch];
        scalarField &T = part(this->T_, patch), &he = part(this->he_, patch);
        scalarField &psi = part(this->psi_, patch), &mu = part(this->mu_, patch);
        scalarField &Cp = part(this->Cp_, patch), &Cv = part(this->Cv_, patch);
        scalarField &Cpv = part(this->Cpv_, patch), &conduction = part(this->conduction(), patch);
        const bool fixesT = patch >= 0 && this->T_.boundaryField()[patch].fixesValue();
        const label offset = patch < 0 ? 0 : mesh.boundary()[patch].start();
        const vectorField &centres = patch < 0 ? mesh.cellCentres() : mesh.faceCentres();

        const equilibriumTable &table = this->table();
        const label most = equilibriumTable::mostAtOnce;
        State states[most];
        label outside = 0;
        for (label start = 0; start < T.size(); start += most) {
            const label count = min(most, T.size() - start);
            const bool areFound = table.atEach(count, &p[start], &T[start], states);
            for (label i = start; i < start + count; i++) {
                const Place place = {patch < 0 ? "cell" : "face", offset + i, &centres[offset + i]};
                State at = areFound ? states[i - start] : table.at(p[i], T[i], place);
                if (fixesT) {
                    he[i] = at.he;
                } else {
                    at = table.withEnergy(he[i], p[i], at, place);
                    T[i] = at.T;
                }
                psi[i] = at.psi, mu[i] = at.mu, conduction[i] = this->conductionOf(at);
                Cp[i] = at.Cp, Cv[i] = at.Cv, Cpv[i] = at.Cpv;
                outside += at.isOutside;
            }
        }
        return outside;
    }

    label updateAll() {
        const label outside = update(-1);
        forAll(this->T_.boundaryField(), patch) update(patch);
        return outside;
    }

    // The releases spell the operation of a sum differently, but all have this.
    static label overRanks(label count) { return gSum(labelField(1, count)); }

    void report(label outside) {
        const Time &time = this->T_.time();
        mostOutside_ = max(mostOutside_, outside);
        if (!time.writeTime() || time.timeIndex() == lastReported_) return;
        Info << "airtables: " << overRanks(outside) << " cells are " << this->table().treatment()
             << "; up to " << overRanks(mostOutside_) << " were since the last write" << endl;
        mostOutside_ = 0, lastReported_ = time.timeIndex();
    }

  public:
    TypeName("equilibriumThermo");

    template <class... Arguments>
    explicit equilibriumThermo(const Arguments &...arguments) : releaseThermo<Gas>(arguments...) {
        updateAll();
    }

    void correct() override {
        this->psi_.oldTime(); // stores it, before it changes
        const label outside = updateAll();
        if (this->table().goesOnOutside()) report(outside);
    }
};

#if defined(OPENFOAM)
#define ADD_TO(Base, Model)                                                                        \
    addToRunTimeSelectionTable(Base, Model, fvMesh);                                               \
    addToRunTimeSelectionTable(Base, Model, fvMeshDictPhase)
#else
#define ADD_TO(Base, Model) addToRunTimeSelectionTable(Base, Model, fvMesh)
#endif

#define NAME(Model, Gas)                                                                           \
    defineTemplateTypeNameAndDebugWithName(                                                        \
        Model, ("hePsiThermo<pureMixture<" + Gas::typeName() + ">>").c_str(), 0)

using energyGas = equilibriumGas<false>;
using enthalpyGas = equilibriumGas<true>;
using energyModel = equilibriumThermo<energyGas>;
using enthalpyModel = equilibriumThermo<enthalpyGas>;

#ifndef STOCK_THERMO_HAS_NO_NAME
using stockEnergyModel = STOCK_THERMO(energyGas);
using stockEnthalpyModel = STOCK_THERMO(enthalpyGas);
NAME(stockEnergyModel, energyGas);
NAME(stockEnthalpyModel, enthalpyGas);
#endif
NAME(energyModel, energyGas);
NAME(enthalpyModel, enthalpyGas);

ADD_TO(basicThermo, energyModel);
ADD_TO(fluidThermo, energyModel);
ADD_TO(psiThermo, energyModel);
ADD_TO(basicThermo, enthalpyModel);
ADD_TO(fluidThermo, enthalpyModel);
ADD_TO(psiThermo, enthalpyModel);

} // namespace Foam
