#include "junction/forms.hpp"

#include "shapes/drawing.hpp"
#include "space/assembler.hpp"

namespace cryoguide {
namespace {

// In sizes of the box: how far laying the sections over each other may move an outline.
constexpr double same_outline = 4 * point_tolerance;

enum FieldTerm { curl_term, mass_term, first_admittance };

Assembler assembler_for(const Space& space, int unknowns, int terms) {
  return {space, std::vector(unknowns, false), std::vector(terms, Parity::even)};
}

std::vector<Sparse> matrices_of(Assembler&& assembler) {
  const Assembly assembly = std::move(assembler).finish();
  const int size = assembly.problem.rows().size;
  std::vector all(assembly.problem.term_count(), Sparse(size, size));
  for (int row = 0; row < size; ++row) {  // they are symmetric, so a row is a column
    for (Sparse& matrix : all) matrix.startVec(row);
    for (const SplitProblem::Entry& entry : assembly.problem.row(row))
      all[entry.term].insertBack(entry.column, row) = entry.value;
  }
  for (Sparse& matrix : all) matrix.finalize();
  return all;
}

Site site_of(const Surface& surface) {
  if (surface.is(MaterialKind::pec)) return Site::perfect_conductor;
  return surface.has_impedance() ? Site::conductor : Site::no_field;
}

Complex centre_of(const Space& space, int block) { return space.true_block(block).at({0.5, 0.5}); }

// As Space::faces_on, but from the section's own layout. Each of its faces is made of whole sides
// of the overlay's cells, so the middle of such a side tells.
std::vector<BlockFace> faces_in(const SectionForms& forms, const EdgeUnknowns& unknowns, int block,
                                Side side) {
  const Space& space = unknowns.space;
  const Place place = space.place(block, side);
  if (place[normal_of(side)] % 2 == 1) return {};
  const int neighbour = unknowns.neighbour(block, side);
  const bool field_goes_on = space.mirror_at(block, side) != Mirror::none ||
                             (neighbour >= 0 && forms.placed.has_field(forms.media[neighbour]));
  const Layout& overlay = space.layout();
  const double reach =
      field_goes_on ? same_outline * std::max(overlay.size(0), overlay.size(1)) : unbounded;
  std::vector<BlockFace> faces;
  for (const int surface : forms.placed.surfaces_near(overlay.point(place), reach))
    faces.push_back({block, side, surface, field_goes_on ? 0.5 : 1.0});
  return faces;
}

// The face that a block of a junction lies on: a solid of the section that has no field there, or
// else the wall of the larger section.
const Surface* face_at(const std::vector<const SectionForms*>& meeting, const Space& space,
                       int block) {
  const auto has_field = [block](const SectionForms* forms) {
    return forms->placed.has_field(forms->media[block]);
  };
  const auto blocking = std::ranges::find_if_not(meeting, has_field);
  const SectionForms* open = has_field(meeting.front()) ? meeting.front() : meeting.back();
  if (blocking == meeting.end() || !has_field(open)) return nullptr;
  const PlacedSection& closed = (*blocking)->placed;
  const int medium = (*blocking)->media[block];
  if (medium != PlacedSection::outside) return &closed.layout().surfaces()[3 + medium];
  return &open->placed.layout().surfaces()[closed.wall_before(centre_of(space, block))];
}

}  // namespace

void Sites::mark(const EdgeUnknowns::Lists& lists, Site site) {
  for (const int k : lists.of_field) of_field[k] = std::max(of_field[k], site);
  for (const int k : lists.of_scalar) of_scalar[k] = std::max(of_scalar[k], site);
}

void Sites::merge(const Sites& other, Site least) {
  const auto later = [least](Site own, Site other) {
    return other >= least ? std::max(own, other) : own;
  };
  std::ranges::transform(of_field, other.of_field, of_field.begin(), later);
  std::ranges::transform(of_scalar, other.of_scalar, of_scalar.begin(), later);
}

SectionForms::SectionForms(const EdgeUnknowns& unknowns, const PlacedSection& placed,
                           const Conditions& typical)
    : placed(placed),
      admittances(placed.layout(), Response(placed.layout(), typical)),
      sites(unknowns) {
  const Space& space = unknowns.space;
  for (const int block : space.own_blocks())
    media.push_back(placed.medium_at(centre_of(space, block)));
  Assembler fields =
      assembler_for(space, unknowns.field_count(), first_admittance + admittances.count());
  Assembler scalars = assembler_for(space, unknowns.scalar_count(), admittances.count());
  for (const int block : space.own_blocks()) {
    if (!placed.has_field(media[block])) continue;
    const bool conducts = placed.layout().media()[media[block]].role == Role::resolved;
    sites.mark(unknowns.on_block(block), conducts ? Site::conductor : Site::dielectric);
    const VectorExpansion e = unknowns.field(block);
    const Expansion w = unknowns.scalar(block);
    fields.begin(block, {&e[0], &e[1]});
    scalars.begin(block, {&w});
    fields.add_curl(curl_term, unknowns.curl(block));
    fields.add_vectors(mass_term, {1.0, 1.0}, e, e);
    for (const auto& [y, weights] : admittances.in_medium(media[block])) {
      fields.add_vectors(first_admittance + y, {weights[0], weights[1]}, e, e);
      scalars.add_scalars(y, weights[2], w, w);
    }
    for (const Side side : all_sides) {
      if (space.mirror_at(block, side) == Mirror::electric)
        sites.mark(unknowns.on_side(block, side), Site::perfect_conductor);
      for (const BlockFace& face : faces_in(*this, unknowns, block, side)) {
        sites.mark(unknowns.on_side(block, side),
                   site_of(placed.layout().surfaces()[face.surface]));
        const int y = admittances.on_surface(face.surface);
        if (y < 0) continue;
        const Expansion& along = e[tangent_of(side)];
        fields.add_on_side(first_admittance + y, face.share, side, along, along);
        scalars.add_on_side(y, face.share, side, w, w);
      }
    }
  }
  transverse = matrices_of(std::move(fields));
  curl = transverse[curl_term];
  mass = transverse[mass_term];
  transverse.erase(transverse.begin(), transverse.begin() + first_admittance);
  axial = matrices_of(std::move(scalars));
}

Complex JunctionForms::Face::admittance(const Conditions& at) const {
  return imaginary_unit * angular_frequency(at.frequency) * mu0 / impedance_of(surface, at);
}

JunctionForms::JunctionForms(const EdgeUnknowns& unknowns,
                             const std::vector<const SectionForms*>& meeting)
    : sites(meeting.front()->sites) {
  sites.merge(meeting.back()->sites, Site::no_field);
  for (const SectionForms* forms : meeting) sites.merge(forms->sites, Site::perfect_conductor);

  std::vector<std::array<int, 2>> lossy;  // blocks, each with its face
  for (const int block : unknowns.space.own_blocks()) {
    const Surface* surface = face_at(meeting, unknowns.space, block);
    if (surface == nullptr) continue;
    sites.mark(unknowns.on_block(block), site_of(*surface));
    if (!surface->has_impedance()) continue;
    const auto known = std::ranges::find(faces, surface->material,
                                         [](const Face& face) { return face.surface.material; });
    lossy.push_back({block, static_cast<int>(known - faces.begin())});
    if (known == faces.end()) faces.push_back({*surface, {}});
    has_lossy_foil =
        has_lossy_foil || (meeting.front()->placed.has_field(meeting.front()->media[block]) &&
                           meeting.back()->placed.has_field(meeting.back()->media[block]));
  }
  if (faces.empty()) return;
  Assembler fields =
      assembler_for(unknowns.space, unknowns.field_count(), static_cast<int>(faces.size()));
  for (const auto [block, face] : lossy) {
    const VectorExpansion e = unknowns.field(block);
    fields.begin(block, {&e[0], &e[1]});
    fields.add_vectors(face, {1.0, 1.0}, e, e);
  }
  for (size_t face = 0; const Sparse& mass : matrices_of(std::move(fields)))
    faces[face++].mass = mass;
}

}  // namespace cryoguide
