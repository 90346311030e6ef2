#include "modes/mesh_cache.hpp"

#include "modes/mode_finder.hpp"

namespace cryoguide {

std::shared_ptr<Discretization> MeshCache::discretize(Mesh mesh, SymmetryClass mirrors) const {
  return std::make_shared<Discretization>(ranks_, problem_, std::move(mesh), mirrors);
}

MeshCache::Meshes& MeshCache::of(SymmetryClass mirrors) {
  if (!meshes_.contains(mirrors)) replace(mirrors, problem_.first_mesh);
  return meshes_[mirrors];
}

void MeshCache::replace(SymmetryClass mirrors, Mesh coarse) {
  Meshes& meshes = meshes_[mirrors];
  meshes.refinements += meshes.coarse ? 1 : 0;
  meshes.fine = discretize(problem_.refinement.enriched(coarse), mirrors);
  meshes.coarse = discretize(std::move(coarse), mirrors);
  if (!meshes.first) meshes.first = meshes.coarse;
}

std::optional<Mode> solve_in_full(const std::shared_ptr<Discretization>& mesh, Responses& responses,
                                  const Guess& guess, std::span<const Guess> taken, Use use) {
  return mesh->finder().find(responses, guess, taken,
                             use == Use::report ? Effort::nep : Effort::polish);
}

}  // namespace cryoguide
