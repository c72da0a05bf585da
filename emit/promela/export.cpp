#include "emit/promela/export.h"

#include <fmt/format.h>

#include "machine/bundled.h"
#include "source/lexer.h"
#include "weft/error.h"

namespace weft::emit::promela {

using machine::Code;
using machine::Property;

namespace {

/// SPIN takes at most 64 KB in one block of C.
constexpr std::size_t kWordsInBlock = 4096;
constexpr std::size_t kWordsInLine = 13;
/// Each line that the model names is an option that SPIN tries in each state. With more, it names none.
constexpr std::size_t kMostNamedLines = 400;

/// The assertion that fails in each kind of state.
constexpr std::array<std::pair<const char*, const char*>, 9> kErrors{
    {{"VM_FAILED", "weft_assertion_holds"},
     {"VM_RACING", "weft_free_of_races"},
     {"VM_TOO_MANY_THREADS", "weft_within_max_threads"},
     {"VM_TOO_MANY_BLOCKS", "weft_within_max_blocks"},
     {"VM_TOO_MANY_VALUES", "weft_within_range"},
     {"VM_TOO_LARGE", "weft_within_capacity"},
     {"VM_UNDEFINED", "weft_valid_pointer"},
     {"VM_UNKNOWN_POINTER", "weft_valid_pointer_known"},
     {"VM_REFUSED", "weft_within_library"}}};

constexpr const char* kReadImage = R"(c_decl {{
static const unsigned* vm_image(void) {{
  FILE* file = fopen("{}", "rb");
  if (!file || fseek(file, 0, SEEK_END) != 0) vm_give_up("cannot read the image");
  const size_t size = ftell(file);
  unsigned* image = vm_resize(0, size);
  rewind(file);
  if (fread(image, 1, size, file) != size) vm_give_up("cannot read the image");
  return image;
}}
}}
)";

/// Nothing of a name or a line can end the comment, or continue it on the next line.
std::string inComment(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    if ((letter == '/' && safe.ends_with('*')) || (letter == '*' && safe.ends_with('/'))) safe += ' ';
    safe += letter < ' ' || letter > '~' || letter == '\\' ? '?' : letter;
  }
  return safe;
}

std::string machineText() {
  std::string text;
  for (const char* name :
       {"format.h", "store.c", "values.c", "memory.c", "threads.c", "step.c", "search.c"}) {
    std::string file(machine::bundledFiles().at(name));
    constexpr std::string_view kGuard = "#pragma once";
    if (const std::size_t guard = file.find(kGuard); guard != std::string::npos)
      file.erase(guard, kGuard.size());
    text += fmt::format("c_decl {{\n{}}}\n", file);
  }
  return text;
}

std::string embeddedImage(const std::vector<std::uint32_t>& words) {
  std::string text;
  std::string copies;
  for (std::size_t first = 0; first < words.size(); first += kWordsInBlock) {
    text += fmt::format("c_decl {{\nstatic const unsigned vm_words{}[] = {{", first);
    for (std::size_t at = first; at < std::min(first + kWordsInBlock, words.size()); ++at)
      text += fmt::format("{}{},", (at - first) % kWordsInLine == 0 ? "\n" : "", words[at]);
    text += "};\n}\n";
    copies += fmt::format("  memcpy(image + {0}, vm_words{0}, sizeof vm_words{0});\n", first);
  }
  return text + fmt::format(
                    "c_decl {{\nstatic const unsigned* vm_image(void) {{\n  unsigned* image = vm_resize(0, "
                    "{} * sizeof *image);\n{}  return image;\n}}\n}}\n",
                    words.size(), copies);
}

/// The C that moves on to a state, and lets the formula see it.
std::string moveFunction(const Code& code, const Property& property) {
  std::string text = "c_code {\nstatic void vm_move(unsigned state) {\n  now.state = state;\n";
  if (property.isTemporal())
    text +=
        "  now.ended = vm_has_stopped(state, VM_ENDED);\n  now.discarded = vm_has_stopped(state, "
        "VM_DISCARDED);\n";
  for (std::uint32_t atom = 0; atom < code.atoms; ++atom)
    text += fmt::format("  now.atom[{0}] = vm_atom(state, {0});\n", atom);
  return text + "}\n}\n";
}

/// SPIN takes a call in a `c_expr` for a side effect, unless the name of the function is in brackets.
std::string stepOption(const std::string& guard, unsigned choice) {
  return fmt::format(
      "  :: d_step {{ c_expr {{ {} }}; c_code {{ vm_move(vm_take(now.state, Pthread->_pid, {})); }} }}",
      guard, choice);
}

/// `firstSteps` are the options for a step that takes its first choice, or has none.
std::string processes(const Code& code, const Property& property, std::uint32_t threads,
                      const std::string& firstSteps) {
  std::string text = "/* The number that the machine has given to the state of the program. */\nint state;\n";
  if (property.isTemporal()) text += "bit ended, discarded;\n";
  if (code.atoms > 0) text += fmt::format("bit atom[{}];\n", code.atoms);
  std::string checks;
  for (const auto& [status, name] : kErrors) {
    text += fmt::format("bit {};\n", name);
    checks += fmt::format(
        "  :: d_step {{ c_expr {{ (vm_is)(now.state, {}) }}; c_code {{ vm_report(now.state); }} }}; "
        "assert({})\n",
        status, name);
  }
  if (property.deadlock)
    checks +=
        "  :: d_step { c_expr { (vm_is)(now.state, VM_DEADLOCKED) }; c_code { vm_report(now.state); } }; "
        "false\n";
  // A run that has come to rest stays in its last state for ever.
  if (property.isTemporal())
    checks += "  :: c_expr { (vm_is)(now.state, VM_DEADLOCKED) || (vm_is)(now.state, VM_ENDED) }\n";
  text += moveFunction(code, property) +
          fmt::format("\nactive [{}] proctype thread() {{\nend:\n  do\n{}", threads, firstSteps);
  for (const unsigned choice : {1U, 2U})
    text += stepOption(fmt::format("(vm_can)(now.state, Pthread->_pid, {})", choice), choice) + "\n";
  text += fmt::format(
      "  od\n}}\n\nactive proctype checker() {{\n  c_code {{ vm_move(vm_start()); }};\nend:\n  do\n{}  "
      "od\n}}\n",
      checks);
  std::vector<std::string> claims = code.claims;
  if (property.termination) claims.emplace_back("(<> ended)");
  if (!claims.empty())
    text += fmt::format(
        "\n/* A run that fails an assumption is no run. */\nltl property {{ (state == 0) U (state != 0 && "
        "((<> discarded) || ({}))) }}\n",
        fmt::join(claims, " && "));
  return text;
}

std::string anyFirstStep() { return stepOption("(vm_can)(now.state, Pthread->_pid, 0)", 0) + "\n"; }

/// The lines at which a step may do what other threads can tell.
std::set<std::uint32_t> namedPlaces(const Code& code) {
  std::set<std::uint32_t> places;
  for (const vm_instruction& it : code.instructions) {
    const bool mayEndStep = it.op >= VM_LOAD && it.op != VM_BRANCH && it.op != VM_CHOOSE &&
                            it.op != VM_RETURN && (it.flags & VM_PRIVATE) == 0;
    if (mayEndStep && it.place != 0) places.insert(it.place);
  }
  if (places.size() > kMostNamedLines) places.clear();
  return places;
}

std::string testForUnnamed(const std::set<std::uint32_t>& places) {
  std::string cases;
  for (const std::uint32_t place : places) cases += fmt::format("    case {}: return 0;\n", place);
  return fmt::format(
      "c_decl {{\nstatic int vm_is_unnamed(unsigned place) {{\n  switch (place) {{\n{}    default: return "
      "1;\n  }}\n}}\n}}\n",
      cases);
}

std::string firstStepsByLine(const source::Source& source, const Code& code,
                             const std::set<std::uint32_t>& places) {
  std::string text;
  for (const std::uint32_t place : places) {
    const source::StatementId statement = code.places[place];
    const std::string where = inComment(source.placeOf(statement));
    text += fmt::format(
        "  /* {}: {} */\n", where,
        inComment(source::trim(source.files[source.fileOf(statement)].line(source.lineOf(statement)))));
    text += stepOption(fmt::format("(vm_can_at)(now.state, Pthread->_pid, {})", place), 0) +
            fmt::format(" /* {} */\n", where);
  }
  return text +
         stepOption("(vm_can)(now.state, Pthread->_pid, 0) && (vm_is_unnamed)(vm_places[Pthread->_pid])", 0) +
         "\n";
}

void refuseAll(const source::Source& source, const Code& code) {
  std::vector<std::string> lines;
  for (const machine::Refusal& it : code.refusals) {
    lines.push_back((it.statement ? source.placeOf(it.statement) : source.files[source::FileId(0)].path) +
                    ": a model cannot have " + it.reason);
  }
  sortUnique(lines);
  if (!lines.empty()) throw Error(fmt::format("{}", fmt::join(lines, "\n")));
}

}  // namespace

std::vector<std::string> definitionsFor(const Property& property, std::uint32_t threads) {
  // SPIN's own room for a state is 1,024 bytes, and a process may take 8.
  constexpr std::uint32_t kMostThreadsByDefault = 100;
  std::vector<std::string> words;
  if (threads > kMostThreadsByDefault) words.emplace_back("-DVECTORSZ=4096");
  if (property.isTemporal())
    words.insert(words.end(), {fmt::format("-DNFAIR={}", (threads / 4) + 2), "-DNOREDUCE"});
  return words;
}

std::string modelForImages(const Code& code, const Property& property, std::uint32_t threads) {
  return machineText() + fmt::format(kReadImage, kImageFile) +
         processes(code, property, threads, anyFirstStep());
}

std::string exportModel(const machine::Layout& layout, const Code& code, const Property& property,
                        const machine::Bounds& bounds, bool isAbstraction) {
  if (property.races) throw Error("a model cannot check for data races; 'weft verify --races' does");
  if (property.isTemporal() && property.deadlock)
    throw Error(
        "one model cannot check both a formula and deadlock: SPIN does not look for deadlocks while it "
        "checks a formula");
  const source::Source& source = layout.program().source;
  refuseAll(source, code);
  vm_header header = machine::headerFor(layout, code, property, bounds);
  header.options |= VM_STANDS_ALONE | (isAbstraction ? VM_MAY_CRASH : 0U);
  std::string options;
  for (const std::string& word : definitionsFor(property, header.most_threads)) options += " " + word;
  const std::string heading = fmt::format(R"(/* Made by weft. Check it with:
 *   spin -run{}{} -b -m1000000 FILE.pml
 * Inputs range over {}..{}, and there is room for {} threads. Each shared access is one step, under sequential
 * consistency. Calls of the thread and allocation libraries succeed, a wait on a condition does not wake without
 * a signal, and uninitialised memory holds 0. A test of a value that the model lacks goes both ways.
 *
 * The processes are at the end, and their comments give the C lines. An assertion of weft_within_... or
 * weft_valid_pointer... is no error of the program's property: the program has left what the model can hold, or has
 * used a bad pointer.
 */

)",
                                          options, property.isTemporal() ? " -a -f" : "", bounds.lowestInput,
                                          bounds.highestInput, header.most_threads);
  const std::set<std::uint32_t> named = namedPlaces(code);
  return heading + machineText() + embeddedImage(machine::imageOf(layout, code, header, {})) +
         testForUnnamed(named) +
         processes(code, property, header.most_threads, firstStepsByLine(source, code, named));
}

}  // namespace weft::emit::promela
