#include "frontend/single_file/single_file.h"

#include <fmt/format.h>

#include <charconv>
#include <filesystem>

#include "frontend/clang/invocation.h"
#include "frontend/single_file/concatenate.h"
#include "frontend/single_file/flatten.h"
#include "source/text.h"
#include "support/parallel.h"
#include "weft/error.h"

namespace weft::frontend {
namespace {

/// Runs `work` on flat text, and puts the places of its errors into the user's files.
template <class Work>
auto onFlatText(const CompileJob& job, const std::vector<FlatLine>& lines, const Work& work) {
  try {
    return work(jobForFlatText(job, joinLines(lines)));
  } catch (const Error& error) {
    const std::string_view first =
        std::string_view(error.what()).substr(0, std::string_view(error.what()).find('\n'));
    const std::size_t colon = first.find(':');
    std::size_t number = 0;
    const char* rest = std::from_chars(first.data() + colon + 1, first.data() + first.size(), number).ptr;
    const bool isFlat = number > 0 && number <= lines.size() &&
                        source::hasPathSuffix(std::string(first.substr(0, colon)), job.path);
    const std::string message = isFlat
                                    ? fmt::format("{}:{}{}", lines[number - 1].path, lines[number - 1].line,
                                                  first.substr(rest - first.data()))
                                    : std::string(first);
    throw Error(message +
                "\nnote: the files compile one by one, but not as one, so --single-file cannot be used");
  }
}

FlatFile readFlat(const CompileJob& job, bool asGcc) {
  FlatFile file{flatten(job, asGcc)};
  // Offset 0 stands for none, so the text starts with an empty line.
  std::vector<FlatLine> first = definitionsOf(file.text.features);
  first.push_back({.path = job.path, .line = 1});
  file.text.lines.insert(file.text.lines.begin(), first.begin(), first.end());
  file.scope = onFlatText(job, file.text.lines, readFileScope);
  file.features = first.size();
  return file;
}

/// Flags that change what code means must hold for all of it. The weaker promise counts.
void addCommonFlags(const CompileJob& from, CompileJob& to) {
  for (const char* flag :
       {"-fno-strict-aliasing", "-fwrapv", "-fno-strict-overflow", "-fopenmp", "-pthread"}) {
    if (contains(from.flags, flag) && !contains(to.flags, flag)) to.flags.emplace_back(flag);
  }
}

void addOrigins(const std::vector<FlatLine>& lines, const std::vector<CompileJob>& inputs, Unit& unit) {
  source::Source& source = unit.program.source;
  unit.realPaths[source::FileId(0)].clear();
  std::map<std::string, source::FileId> files;
  const auto fileAt = [&](const std::string& path) {
    const auto [entry, isNew] = files.try_emplace(path);
    if (!isNew) return entry->second;
    unit.realPaths.add(std::filesystem::weakly_canonical(path).string());
    return entry->second = source.files.add(readSource(path));
  };
  for (const CompileJob& job : inputs) source.files[fileAt(job.path)].isMerged = true;
  std::vector<source::Origin> origins;
  origins.reserve(lines.size());
  for (const FlatLine& line : lines)
    origins.push_back({fileAt(line.path.empty() ? inputs[0].path : line.path), std::max(line.line, 1U)});
  origins.resize(source.files[source::FileId(0)].lineCount(), {fileAt(inputs[0].path), 1});
  for (source::Origin& use : source.disabledAssertions) use = origins[use.line - 1];
  source.files[source::FileId(0)].origins = std::move(origins);
}

}  // namespace

Unit compileAsOne(const std::vector<CompileJob>& jobs, const Selection& selection, const Models& models) {
  std::vector<CompileJob> inputs(selection.files.size());
  std::vector<FlatFile> files(inputs.size());
  parallelFor(files.size(), [&](std::size_t index) {
    withOpenMpIfNeeded(jobs[selection.files[index].index], [&](const CompileJob& job) {
      inputs[index] = job;
      try {
        files[index] = readFlat(job, true);
      } catch (const Error&) {
        files[index] = readFlat(job, false);
      }
    });
    files[index].shadowed = selection.files[index].shadowed;
  });
  const std::vector<FlatLine> lines = concatenate(files);
  CompileJob whole = inputs.front();
  for (const CompileJob& job : inputs) addCommonFlags(job, whole);
  Unit unit = onFlatText(whole, lines, [&](const CompileJob& job) { return compile(job, models); });
  addOrigins(lines, inputs, unit);
  if (std::ranges::any_of(files, [](const FlatFile& file) { return file.text.asksForCompiler; }))
    unit.program.assumptions.push_back({{},
                                        "the code asks which compiler reads it, and the single file has only "
                                        "gcc's answer, or Clang's where gcc's does not parse"});
  return unit;
}

}  // namespace weft::frontend
