#include "post/field_output.hpp"

#include <algorithm>

#include "post/fitted_output.hpp"
#include "post/integrals.hpp"
#include "post/sampling.hpp"
#include "space/mesh_lines.hpp"
#include "support/ranks.hpp"

namespace cryoguide {
namespace {

// Exactly at cutoff no power flows, so this share of the stored energy's flow stands in for it.
constexpr double trace_of_power = 1e-12;
// Of the strongest: an odd figure, so that no symmetry puts a value of the pattern just at it.
constexpr double strong_field = 0.61;
constexpr int points_through_film = 20;  // Gauss points; they sum the loss in 100 depths to 1%

// Scales to 1 W, or to 1 var if evanescent, and makes the first strong value of E positive.
Complex normalization(const Mode& mode) {
  const Complex power = complex_power(mode);
  const Integrals sums = integrate(mode);
  const double carried = std::abs(mode.propagates() ? power.real() : power.imag());
  const double trace = trace_of_power * (sums.transverse_e + sums.transverse_h) / eta0;
  const double strong = strong_field * mode.pattern.cwiseAbs().maxCoeff();
  const Complex reference =
      *std::find_if(mode.pattern.begin(), mode.pattern.end(),
                    [strong](Complex value) { return std::abs(value) >= strong; });
  return std::polar(1 / std::sqrt(std::max(carried, trace)), -std::arg(reference));
}

// Between blocks a field is their mean, but J on a conductor's surface is that just inside.
void fill_volume(const Mode& mode, Complex scale, Fields& out) {
  const std::vector<Medium>& media = mode.space->layout().media();
  const size_t size = rank_in(mode.space->ranks) == 0 ? out.x.size() * out.y.size() : 0;
  for (std::vector<Complex>& component : out.components) component.resize(size);
  for (std::vector<Complex>& component : out.current_density) {
    component.resize(std::ranges::any_of(media, &Medium::shows_current) ? size : 0);
  }
  std::vector<int> counts(size);
  gather_samples(mode, {out.x, out.y}, [&](const FieldSample& sample) {
    if (media[sample.medium].wall) return;
    const size_t at = sample.index[1] * out.x.size() + sample.index[0];
    ++counts[at];
    for (int c = 0; c < 6; ++c) out.components[c][at] += sample.values[c];
    for (int c = 0; c < 3 && media[sample.medium].shows_current(); ++c) {
      out.current_density[c][at] =
          scale * mode.response->conductivity[sample.medium] * sample.values[c];
    }
  });
  for (int c = 0; c < 6; ++c) {
    for (size_t at = 0; at < size; ++at)
      out.components[c][at] *= scale / ((c < hx ? 1 : eta0) * std::max(counts[at], 1));
  }
}

// ∫ σE through the films of a wall that is solved, and ½ ∫ Re σ |E|².
void add_layer_currents(const Mode& mode, Complex scale, Side side,
                        const std::vector<double>& positions, SurfaceCurrent& out) {
  const Layout& layout = mode.space->layout();
  const int normal = normal_of(side);
  const Rule& points = rule(points_through_film);
  for (int m = 0; m < std::ssize(layout.media()); ++m) {
    const Medium& layer = layout.media()[m];
    if (layer.wall != side || layer.role != Role::resolved) continue;
    const Interval extent = layout.extents()[m][normal];
    std::vector<double> depths;
    for (const double t : points.gauss_nodes)
      depths.push_back(std::lerp(extent.from, extent.to, t));
    // By point: E along the wall and along z at each depth, summed over the blocks that hold it.
    Eigen::ArrayXXcd along = Eigen::ArrayXXcd::Zero(std::ssize(positions), std::ssize(depths));
    Eigen::ArrayXXcd axial = along;
    Eigen::ArrayXXd counts = along.real();
    gather_samples(mode, oriented(normal, depths, positions), [&](const FieldSample& sample) {
      const auto [k, depth] = std::pair(sample.index[1 - normal], sample.index[normal]);
      along(k, depth) += scale * sample.values[ey - normal];
      axial(k, depth) += scale * sample.values[ez];
      ++counts(k, depth);
    });
    const Complex conductivity = mode.response->conductivity[m];
    for (int k = 0; k < counts.rows(); ++k) {
      for (int depth = 0; depth < counts.cols(); ++depth) {
        const double weight = extent.length() * points.gauss_weights[depth];
        const Eigen::Array2cd e =
            Eigen::Array2cd(along(k, depth), axial(k, depth)) / std::max(counts(k, depth), 1.0);
        out.along[k] += weight * conductivity * e[0];
        out.axial[k] += weight * conductivity * e[1];
        out.loss_density[k] += weight * conductivity.real() * e.abs2().sum() / 2;
      }
    }
  }
}

// J = E/Zs on a surface with an impedance, and otherwise the sum of ν × H over its sides.
SurfaceCurrent surface_current(const Mode& mode, Complex scale, std::string name, int surface,
                               int normal, double line, const std::vector<double>& positions) {
  const Layout& layout = mode.space->layout();
  const Complex impedance = mode.response->impedance[surface];
  const int along = 1 - normal;
  // By point: E along the surface and along z, summed over all blocks; then H likewise on each
  // side.
  Eigen::ArrayXXcd sums = Eigen::ArrayXXcd::Zero(std::ssize(positions), 6);
  Eigen::ArrayX2d counts = Eigen::ArrayX2d::Zero(sums.rows(), 2);
  gather_samples(
      mode, oriented(normal, std::vector{line}, positions), [&](const FieldSample& sample) {
        const int k = sample.index[along];
        const bool beyond_an_end =
            (k == 0 && sample.side[along] < 0) || (k + 1 == sums.rows() && sample.side[along] > 0);
        if (beyond_an_end || !sample.lies_along[normal] || layout.media()[sample.medium].wall)
          return;
        const int above = sample.side[normal] > 0 ? 1 : 0;
        sums.block<1, 2>(k, 0) += Eigen::Array2cd(sample.values[ex + along], sample.values[ez]);
        sums.block<1, 2>(k, 2 + 2 * above) +=
            Eigen::Array2cd(sample.values[hx + along], sample.values[hz]);
        ++counts(k, above);
      });
  const bool carries =
      !layout.surfaces()[surface].is(MaterialKind::pmc) && !layout.ends_open_space(surface);
  SurfaceCurrent out{std::move(name), {}, {}, {}, {}, {}};
  for (int k = 0; k < sums.rows(); ++k) {
    const Eigen::Array2cd e = scale * sums.block<1, 2>(k, 0) / std::max(counts.row(k).sum(), 1.0);
    const Eigen::Array2cd jump = sums.block<1, 2>(k, 4) / std::max(counts(k, 1), 1.0) -
                                 sums.block<1, 2>(k, 2) / std::max(counts(k, 0), 1.0);
    Eigen::Array2cd current = Eigen::Array2cd(-jump[1], jump[0]) *
                              (carries ? (normal == 0 ? scale : -scale) / eta0 : 0.0);
    if (layout.surfaces()[surface].has_impedance()) current = e / impedance;
    out.x.push_back(normal == 0 ? line : positions[k]);
    out.y.push_back(normal == 0 ? positions[k] : line);
    out.along.push_back(current[0]);
    out.axial.push_back(current[1]);
    out.loss_density.push_back(impedance.real() * current.abs2().sum() / 2);
  }
  return out;
}

// Neighbouring faces of one region make one straight piece, sampled at the solver's own points.
void add_region_currents(const Mode& mode, Complex scale, const Section& section, Fields& out) {
  const Layout& layout = mode.space->layout();
  const std::array points{solver_points(*mode.space, 0), solver_points(*mode.space, 1)};
  std::vector<Face> faces = layout.faces();
  std::ranges::stable_sort(faces, {}, &Face::surface);
  for (size_t first = 0, last = 0; first < faces.size(); first = ++last) {
    const Face& face = faces[first];
    const auto continues = [&](const Face& next) {
      return next.surface == face.surface && next.normal == face.normal && next.edge == face.edge &&
             next.segment == faces[last].segment + 1;
    };
    while (last + 1 < faces.size() && continues(faces[last + 1])) ++last;
    if (is_wall(face.surface)) continue;
    const std::vector<double>& edges = layout.edges(1 - face.normal);
    std::vector<double> positions = points[1 - face.normal];
    std::erase_if(positions, [&](double at) {
      return at < edges[face.segment] || at > edges[faces[last].segment + 1];
    });
    if (positions.size() < 2) continue;  // beyond an open wall
    out.surfaces.push_back(surface_current(
        mode, scale, section.regions[region_of_surface(face.surface)].name, face.surface,
        face.normal, layout.edges(face.normal)[face.edge], positions));
  }
}

}  // namespace

std::vector<double> solver_points(const Space& space, int axis) {
  return unfolded(space.layout(), axis, nodes_of(spans_along(space.mesh, axis)));
}

Fields sample_fields(const Mode& mode, const Section& section,
                     std::array<std::vector<double>, 2> grid) {
  Fields out;
  out.x = std::move(grid[0]);
  out.y = std::move(grid[1]);
  const Complex scale = normalization(mode);
  fill_volume(mode, scale, out);
  for (const Side side : all_sides) {
    if (section.round) break;
    const int normal = normal_of(side);
    out.surfaces.push_back(surface_current(mode, scale, side_names[side], side, normal,
                                           side % 2 * mode.space->layout().size(normal),
                                           normal == 0 ? out.y : out.x));
    add_layer_currents(mode, scale, side, normal == 0 ? out.y : out.x, out.surfaces.back());
  }
  if (section.is_shaped()) {
    std::ranges::move(currents_along_outlines(mode, scale, section),
                      std::back_inserter(out.surfaces));
    out.fitted = fitted_fields(mode, scale);
  } else {
    add_region_currents(mode, scale, section, out);
  }
  return out;
}

}  // namespace cryoguide
