// What a command of the program is. Each has one file, which ends with a Registration.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "support/exit_status.hpp"

namespace cryoguide {

/// Binds command-line arguments to variables. Values arrive as typed; the library reads them.
class Arguments {
 public:
  using Text = std::optional<std::string>;

  virtual ~Arguments() = default;
  virtual void required(const std::string& name, std::string& value, const std::string& help) = 0;
  virtual void required(const std::string& name, std::vector<std::string>& values,
                        const std::string& help) = 0;
  virtual void optional(const std::string& name, Text& value, const std::string& help) = 0;
  /// `names` is like "-o,--output"; `placeholder` stands for the value in the help.
  virtual void option(const std::string& names, const std::string& placeholder, Text& value,
                      const std::string& help) = 0;
  /// An option that may be given several times, with one value each.
  virtual void option(const std::string& names, const std::string& placeholder,
                      std::vector<std::string>& values, const std::string& help) = 0;
  virtual void flag(const std::string& names, bool& value, const std::string& help) = 0;
  /// Later options are listed under this heading.
  virtual void heading(const std::string& title) = 0;
  /// Command lines shown at the end of the help.
  virtual void examples(const std::vector<std::string>& lines) = 0;
};

struct Invocation {
  std::vector<std::string> words;          // from the command's name up to any "--"
  std::vector<std::string> petsc_options;  // after "--"
};

class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Arguments& arguments) = 0;
  /// Throws InputError or Failure.
  virtual ExitStatus run(const Invocation& invocation) = 0;
  /// A parallel command runs on every rank and starts MPI; any other, on the first rank alone.
  virtual bool parallel() const { return false; }
};

struct CommandEntry {
  int position = 0;  // in the program's help
  std::string name;
  std::string summary;
  std::function<std::unique_ptr<Command>()> make;
};

inline std::vector<CommandEntry>& registered_commands() {
  static std::vector<CommandEntry> entries;
  return entries;
}

/// Define one at namespace scope to add a command.
template <typename Kind>
struct Registration {
  Registration(int position, const char* name, const char* summary) {
    registered_commands().push_back(
        {position, name, summary, [] { return std::make_unique<Kind>(); }});
  }
};

}  // namespace cryoguide
