#include "io/case/network_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "io/formats/table_writers.hpp"
#include "io/formats/touchstone_reader.hpp"
#include "junction/renormalization.hpp"
#include "support/suggestion.hpp"
#include "support/text.hpp"

namespace cryoguide {
namespace {

std::vector<std::string> read_nodes(const CaseEntry& entry) {
  std::vector<std::string> nodes;
  for (const CaseEntry& item : entry.listed()) {
    item.read(check_label);
    const std::string name = lower_case(trim(item.text()));
    nodes.push_back(name == "0" || name == "gnd" || name == "short" ? std::string(ground_node)
                                                                    : name);
  }
  return nodes;
}

// The nodes of `from`, and then those of `to`.
std::vector<std::string> read_ends(const CaseEntry& table, CircuitElement::Kind kind) {
  std::vector<std::string> nodes = read_nodes(table.at("from"));
  const bool is_chain = kind == CircuitElement::Kind::chain;
  const std::vector<std::string> far = is_chain && table.find("to") == nullptr
                                           ? std::vector{std::string(open_node)}
                                           : read_nodes(table.at("to"));
  if (kind != CircuitElement::Kind::line && nodes.size() + far.size() > 2)
    table.refuse("from and to are one node each; only a line takes lists");
  if (far.size() != nodes.size())
    table.refuse("from and to differ in length; each has a node for every conductor");
  if (!is_chain || table.find("to") != nullptr) nodes.insert(nodes.end(), far.begin(), far.end());
  return nodes;
}

// A resolved case holds the file's content as `data`.
std::shared_ptr<const SampledNetwork> read_block(const CaseEntry& table, std::size_t ports,
                                                 const std::filesystem::path& folder) {
  const CaseEntry* content = table.find("data");
  if (content != nullptr && table.find("file") != nullptr)
    content->refuse("give either file or data");
  const CaseEntry& source = content != nullptr ? *content : table.at("file");
  SampledNetwork data;
  try {
    data = content != nullptr ? parse_touchstone(source.text(), fmt::format("data.s{}p", ports))
                              : read_touchstone(folder / source.text());
  } catch (const InputError& error) {
    source.refuse(error.what());
  }
  if (static_cast<std::size_t>(data.ports()) != ports)
    table.at("nodes").refuse(
        fmt::format("the data have {} ports, and each needs a node", data.ports()));
  const Eigen::VectorXcd standard = Eigen::VectorXcd::Constant(data.ports(), standard_impedance);
  for (NetworkSample& sample : data.samples) {
    sample.s = Renormalized(sample.s, std::exchange(sample.references, standard), standard).s;
    if (!sample.s.allFinite()) source.refuse("the data cannot be referred to 50 ohm");
  }
  data.own_references = false;
  return std::make_shared<SampledNetwork>(std::move(data));
}

CircuitElement read_element(const CaseEntry& table, const CircuitDescription& circuit,
                            const std::filesystem::path& folder) {
  using enum CircuitElement::Kind;
  if (table.find("type") == nullptr)
    table.refuse("the key 'type' is missing; it is one of " + join(element_type_names, ", "));
  CircuitElement element;
  element.kind = static_cast<CircuitElement::Kind>(table.at("type").choice(element_type_names));
  const std::optional<ElementValue> value = value_of(element.kind);
  std::vector<std::string> keys{"type", "name", "from", "to"};
  if (element.kind == touchstone) keys = {"type", "name", "nodes", "file", "data"};
  if (element.kind == line || element.kind == chain)
    keys.emplace_back(element.kind == line ? "section" : "chain");
  if (value) keys.emplace_back(value->key);
  table.allow_keys(keys);

  if (const CaseEntry* name = table.find("name")) {
    name->read(check_label);
    element.name = name->text();
  }
  if (value) element.value = table.at(value->key).quantity(value->bounds);
  if (element.kind == line)
    element.part = read_part(table.at("section"), "section", names_of(circuit.sections));
  if (element.kind == chain)
    element.part = read_part(table.at("chain"), "chain", names_of(circuit.chains));
  element.nodes =
      element.kind == touchstone ? read_nodes(table.at("nodes")) : read_ends(table, element.kind);
  if (element.kind == touchstone) element.data = read_block(table, element.nodes.size(), folder);
  return element;
}

}  // namespace

int read_part(const CaseEntry& entry, const std::string& kind,
              const std::vector<std::string>& names) {
  if (names.empty())
    entry.refuse(fmt::format("the case defines no {0}; add one as {0}s.{1}", kind,
                             single_line(entry.text())));
  const auto exact = std::ranges::find(names, entry.text());
  return static_cast<int>(exact != names.end() ? exact - names.begin()
                                               : entry.read([&](const std::string& typed) {
                                                   return index_of_name(kind, typed, names);
                                                 }));
}

std::vector<CircuitElement> read_elements(const CaseEntry& list, const CircuitDescription& circuit,
                                          const std::filesystem::path& folder) {
  if (list.shape != CaseEntry::Shape::list || list.items.empty())
    list.refuse("each element starts with [[network]], in double brackets");
  if (list.items.size() > max_elements)
    list.refuse(fmt::format("there are more than the limit of {} elements", max_elements));
  std::vector<CircuitElement> elements;
  std::map<CircuitElement::Kind, int> counts;
  for (const CaseEntry& table : list.items) {
    CircuitElement& element = elements.emplace_back(read_element(table, circuit, folder));
    const int number = ++counts[element.kind];
    if (element.name.empty())
      element.name = element_type_names[static_cast<int>(element.kind)] + std::to_string(number);
    element.place = table.place + " (" + element.name + ")";
  }
  return elements;
}

std::vector<std::string> read_ports(const CaseEntry& list,
                                    const std::vector<CircuitElement>& elements) {
  std::vector<std::string> ports = read_nodes(list);
  if (ports.size() > max_circuit_ports)
    list.refuse(fmt::format("there are more than the limit of {} ports", max_circuit_ports));
  std::set<std::string> nodes;
  for (const CircuitElement& element : elements)
    nodes.insert(element.nodes.begin(), element.nodes.end());
  for (const std::string& port : ports) {
    if (port == ground_node || port == open_node)
      list.refuse("a port lies between a named node and ground, so it cannot be at " +
                  in_quotes(port));
    if (!nodes.contains(port))
      list.refuse(unknown_name("node", port, {nodes.begin(), nodes.end()}));
  }
  return ports;
}

}  // namespace cryoguide
