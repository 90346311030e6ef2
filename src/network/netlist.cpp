#include "network/netlist.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "junction/chain_solver.hpp"
#include "model/section_builder.hpp"
#include "model/section_checks.hpp"
#include "model/section_materials.hpp"
#include "modes/problem.hpp"
#include "modes/signals.hpp"
#include "network/sampled_network.hpp"
#include "support/place.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

Section built(const SectionDescription& described, const std::string& place) {
  return at_place(place, [&] {
    const auto& standards = described.guide.standards;
    return build_section(described, standards.empty() ? nullptr : standards.front(),
                         described.walls.all.front());
  });
}

// A stripline's height is its own.
bool chooses_size(const SectionDescription& section, int axis) {
  if (!section.line || !section.line->form->is_open || !section.guide.standards.empty())
    return false;
  return axis == 0
             ? !section.guide.width
             : !section.guide.height && std::ranges::count(section.line->form->grounds, top) == 0;
}

// By section. Planar lines that choose their own boxes would not line up. So they share the largest
// box that the chain gives, or else the largest that they choose.
std::map<int, Section> in_common_box(const NamedChain& named, const CircuitDescription& circuit,
                                     const std::vector<Section>& sections) {
  std::map<int, Section> used;
  for (const NamedLink& given : named.links)
    used.try_emplace(given.link.section, sections[given.link.section]);
  std::array<std::pair<bool, double>, 2> common{};  // whether it is given, and its size
  for (const auto& [index, section] : used) {
    for (const int axis : {0, 1}) {
      common[axis] = std::max(common[axis], {!chooses_size(circuit.sections[index].section, axis),
                                             axis == 0 ? section.width : section.height});
    }
  }
  for (auto& [index, section] : used) {
    SectionDescription described = circuit.section(index);
    if (!chooses_size(described, 0) && !chooses_size(described, 1)) continue;
    if (chooses_size(described, 0)) described.guide.width = common[0].second;
    if (chooses_size(described, 1)) described.guide.height = common[1].second;
    section = built(described, circuit.sections[index].place);
  }
  return used;
}

Chain chain_of(const NamedChain& named, const CircuitDescription& circuit,
               const std::vector<Section>& sections) {
  const std::map<int, Section> boxed = in_common_box(named, circuit, sections);
  Chain chain;
  for (const NamedLink& given : named.links) {
    const Section& section = boxed.at(given.link.section);
    const auto known = std::ranges::find_if(
        chain.sections, [&](const Section& other) { return are_equal(section, other); });
    chain.links.push_back(given.link);
    chain.links.back().section = static_cast<int>(known - chain.sections.begin());
    if (known != chain.sections.end()) continue;
    chain.sections.push_back(section);
    chain.names.push_back(circuit.sections[given.link.section].name);
  }
  at_place(named.place, [&] { check_chain(chain); });
  return chain;
}

// A node that leads nowhere is most often a slip of the pen.
void check_nodes(const std::vector<CircuitElement>& elements,
                 const std::vector<std::string>& port_nodes) {
  std::map<std::string, int> uses;
  for (const std::string& node : port_nodes) ++uses[node];
  for (const CircuitElement& element : elements) {
    for (const std::string& node : element.nodes) ++uses[node];
  }
  for (const CircuitElement& element : elements) {
    for (const std::string& node : element.nodes) {
      if (node == ground_node || node == open_node) continue;
      if (uses[node] == 1) {
        throw PlacedError(element.place, "nothing else is joined to the node " + in_quotes(node) +
                                             "; name an end that is left free \"open\"");
      }
      if (uses[node] > max_node_terminals) {
        throw PlacedError(element.place,
                          fmt::format("{} ends meet at the node {}; the limit is {}", uses[node],
                                      in_quotes(node), max_node_terminals));
      }
    }
  }
}

// The names of the conductors that each section has besides ground, found when first asked for.
class SignalNames {
 public:
  explicit SignalNames(const Netlist& netlist) : netlist_(netlist) {}

  const std::vector<std::string>& of(int section) {
    const auto [entry, is_new] = known_.try_emplace(section);
    if (!is_new) return entry->second;
    const Series series = netlist_.series(section);
    if (Geometry(series.section, extreme_conditions(series), {}).conductors.count() > 1)
      entry->second = names_of(signals_of(series));
    return entry->second;
  }

 private:
  const Netlist& netlist_;
  std::map<int, std::vector<std::string>> known_;
};

void check_line(const CircuitElement& line, const std::string& section,
                const std::vector<std::string>& conductors) {
  if (conductors.empty()) {
    throw InputError("the section " + in_quotes(section) +
                     " has no conductor besides ground, and so no voltage at a node; join hollow "
                     "guides in a [[chain]]");
  }
  if (line.nodes.size() == 2 * conductors.size()) return;
  throw InputError(fmt::format(
      "from and to each need one node for each conductor of the section {}, in the order {}",
      in_quotes(section), join(conductors, ", ")));
}

void check_chain_end(const std::string& section, std::size_t conductors, bool is_network) {
  if (conductors == 1) return;
  throw InputError(fmt::format(
      "the section {} has {} conductors besides ground, but {}", in_quotes(section), conductors,
      is_network ? "a chain's end at a node must be a single line; for an open end, leave out 'to'"
                 : "a reference impedance needs a single line at each port"));
}

void check_data_covers(const SampledNetwork& data, Interval span) {
  constexpr double rounding = 1e-9;
  const Interval known{data.samples.front().frequency, data.samples.back().frequency};
  if (span.from >= known.from * (1 - rounding) && span.to <= known.to * (1 + rounding)) return;
  const auto text = [](double value) { return format_quantity(value, Dimension::frequency); };
  throw InputError(fmt::format("its data reach from {} to {}, which leaves out {}",
                               text(known.from), text(known.to),
                               text(span.from < known.from ? span.from : span.to)));
}

void check_elements(const Netlist& netlist, const CircuitDescription& circuit) {
  SignalNames conductors(netlist);
  for (const CircuitElement& element : netlist.elements) {
    at_place(element.place, [&] {
      if (element.data) check_data_covers(*element.data, netlist.span);
      if (element.kind == CircuitElement::Kind::line)
        check_line(element, circuit.sections[element.part].name, conductors.of(element.part));
      if (element.kind != CircuitElement::Kind::chain || (circuit.is_chain() && !circuit.reference))
        return;
      for (std::size_t end = 0; end < element.nodes.size(); ++end) {
        const int section = circuit.chains[element.part].section_at(end);
        check_chain_end(circuit.sections[section].name, conductors.of(section).size(),
                        !circuit.is_chain());
      }
    });
  }
}

}  // namespace

Section section_of(const CircuitDescription& circuit, std::size_t index) {
  return built(circuit.section(index), circuit.sections[index].place);
}

bool are_equal(const Section& a, const Section& b) {
  const auto same_curve = [](const Curve& one, const Curve& other) {
    return one.from == other.from && one.to == other.to && one.turn == other.turn;
  };
  const auto same_region = [&](const Region& one, const Region& other) {
    return one.material == other.material && one.treatment == other.treatment &&
           one.ground == other.ground &&
           std::ranges::equal(one.boundary(), other.boundary(), same_curve);
  };
  const auto path_of = [](const Section& section) {
    const VoltagePath path = section.voltage.value_or(VoltagePath{});
    return std::tuple(path.from, path.to, path.lines);
  };
  return path_of(a) == path_of(b) && a.width == b.width && a.height == b.height &&
         a.round == b.round && a.fill == b.fill && a.walls == b.walls &&
         std::ranges::equal(a.regions, b.regions, same_region);
}

bool are_equal(const Chain& a, const Chain& b) {
  return std::ranges::equal(a.links, b.links, [&](const Link& one, const Link& other) {
    return one.length == other.length && one.offset == other.offset &&
           are_equal(a.sections[one.section], b.sections[other.section]);
  });
}

Netlist::Netlist(const CircuitDescription& circuit, const std::vector<double>& frequencies,
                 const std::vector<double>& given_temperatures)
    : span{std::ranges::min(frequencies), std::ranges::max(frequencies)},
      points(frequencies.size()),
      temperatures(given_temperatures),
      elements(circuit.elements),
      port_nodes(circuit.port_nodes) {
  for (std::size_t k = 0; k < circuit.sections.size(); ++k) {
    const Section& section = sections.emplace_back(section_of(circuit, k));
    at_place(circuit.sections[k].place,
             [&] { check_combination(section, circuit.solver.operator_choice); });
    for (const Material* material : materials_in(section)) {
      check_temperature_given(*material, !std::isnan(temperatures.front()));
      at_place(circuit.frequency_place, [&] {
        check_frequencies(*material, {span.from, span.to});
      });
    }
  }
  for (const NamedChain& named : circuit.chains)
    chains.push_back(chain_of(named, circuit, sections));
  if (circuit.is_chain()) {
    port_nodes = {"1", "2"};
    elements = {{.kind = CircuitElement::Kind::chain,
                 .name = "chain",
                 .nodes = port_nodes,
                 .place = circuit.chains.front().place}};
  }
  check_nodes(elements, port_nodes);
  check_elements(*this, circuit);
}

Series Netlist::series(int section) const {
  Series over;
  over.section = sections[section];
  over.temperatures = temperatures;
  over.frequencies = {span.from, span.to};
  return over;
}

}  // namespace cryoguide
