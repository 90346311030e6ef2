#include "network/circuit_resonances.hpp"

#include <set>

#include "network/measured_block.hpp"
#include "network/resonance_search.hpp"

namespace cryoguide {
namespace {

// How far S is from an analytic function, and how often a search may evaluate it.
constexpr double network_roughness = 1e-11;
constexpr double data_roughness_safety = 10.0;  // noise is not at its largest between two samples
constexpr long search_budget = 300'000;

SearchedCurve searched_curve(std::size_t elements, const CircuitParts& parts, Wiring& wiring,
                             const Conditions& start) {
  const auto under = [=, &parts, &wiring](double frequency, Deviation deviation, double share) {
    deviation.share = share;
    deviation.from_fits = true;
    Wiring::Blocks blocks;
    for (std::size_t k = 0; k < elements; ++k) {
      ElementResult element = parts.evaluate(k, {frequency, start.temperature}, deviation);
      if (!parts.impedance() && element.chain) return between_live_ports(element.s, *element.chain);
      blocks.push_back(std::move(element.s));
    }
    return wiring.solve(blocks).s;
  };
  SearchedCurve curve{[under](double frequency) { return under(frequency, {}, 0.0); }};
  std::set<std::tuple<const LineModel*, const ChainModel*, int>> seen;
  for (std::size_t k = 0; k < elements; ++k) {
    for (const Deviation& deviation : parts.deviations(k)) {
      if (!seen.emplace(deviation.line, deviation.chain, deviation.error).second) continue;
      // A blend of two meshes would have each of a chain's own narrow resonances twice.
      const auto chain = deviation.chain != nullptr
                             ? parts.evaluate(k, start, {.from_fits = true}).chain
                             : std::nullopt;
      curve.variants.push_back({[under, deviation](double frequency, double share) {
                                  return under(frequency, deviation, share);
                                },
                                !chain || chain->drift == 0.0});
    }
  }
  return curve;
}

}  // namespace

// Measured data hide a narrow resonance in their noise, so each gap between their samples is
// searched as well.
Resonances find_resonances(const Netlist& netlist, const CircuitParts& parts, Wiring& wiring,
                           Interval range, double temperature) {
  ResonanceSearch search(search_budget);
  bool covers_all = true;
  for (double from = range.from; from < range.to;) {
    const Conditions at{from, temperature};
    double to = range.to;
    const auto end_at = [&](Interval smooth) {
      to = smooth.to > from ? std::min(to, smooth.to) : to;
    };
    bool is_fitted = true;
    for (const auto& line : parts.lines()) end_at(line->smooth_span(at));
    for (const auto& chain : parts.chains()) {
      const auto [span, fitted] = chain->curve(at);
      end_at(span);
      is_fitted = is_fitted && fitted != nullptr;
    }
    if (!is_fitted) {
      covers_all = false;
      from = to;
      continue;
    }
    SearchedCurve curve = searched_curve(netlist.elements.size(), parts, wiring, at);
    const auto search_span = [&](double roughness) {
      curve.roughness = network_roughness + roughness;
      search.search(curve, {from, std::nextafter(to, 0.0)});
    };
    double noise = 0.0;
    for (const CircuitElement& element : netlist.elements) {
      if (element.data) noise += data_roughness_safety * roughness_of(*element.data, {from, to});
    }
    search_span(noise);
    for (const double end = to; noise > network_roughness && from < end;
         from = std::exchange(to, end)) {
      for (const CircuitElement& element : netlist.elements) {
        if (element.data) end_at(sample_gap(*element.data, from));
      }
      search_span(0.0);
    }
    from = to;
  }
  Resonances resonances = search.result();
  resonances.complete = resonances.complete && covers_all;
  return resonances;
}

}  // namespace cryoguide
