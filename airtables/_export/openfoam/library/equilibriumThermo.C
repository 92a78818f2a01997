// Offer the table to OpenFOAM's solvers.

#include "equilibriumTable.H"
#include "hePsiThermo.H"
#include "makeThermo.H"
#include "psiThermo.H"
#include "pureMixture.H"

namespace Foam {

// A pureMixture that remembers which cell or face was asked about.
template <class Gas> class locatedMixture : public pureMixture<Gas> {
    const fvMesh &mesh_;

  public:
    locatedMixture(const dictionary &dict, const fvMesh &mesh, const word &phase)
        : pureMixture<Gas>(dict, mesh, phase), mesh_(mesh) {}

    const Gas &cellMixture(label cell) const {
        this->mixture().note({"cell", cell, &mesh_.cellCentres()[cell]});
        return this->mixture();
    }

    const Gas &patchFaceMixture(label patch, label face) const {
        const label index = mesh_.boundaryMesh()[patch].start() + face;
        this->mixture().note({"boundary face", index, &mesh_.faceCentres()[index]});
        return this->mixture();
    }
};

makeThermoPhysicsThermos(psiThermo, hePsiThermo, locatedMixture, equilibriumTable);

} // namespace Foam
