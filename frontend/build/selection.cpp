#include "frontend/build/selection.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <map>

#include "source/text.h"
#include "support/id.h"
#include "weft/error.h"

namespace weft::frontend {
namespace {

class Selector {
 public:
  using Files = std::vector<std::size_t>;

  Selector(const std::vector<CompileJob>& jobs, const std::vector<Exports>& exports, const Roots& roots)
      : jobs_(&jobs), exports_(&exports), roots_(&roots) {}

  Selection run() {
    const Files mains = where([&](std::size_t file) { return definesMain(file); });
    const Files start = startFiles(mains);
    candidates_ = where([&](std::size_t file) {
      return !definesMain(file) || contains(start, file) || (mains.size() == 1 && !roots_->fromBuild);
    });
    Files everything = candidates_;
    if (mains.size() == 1 && !contains(everything, mains[0])) everything.push_back(mains[0]);
    if (roots_->fromBuild && !start.empty() && (mains.size() > 1 || hasDuplicates(everything))) {
      takeAsFromArchive(start);
    } else {
      for (const std::size_t file : everything) taken_[file];
    }
    for (auto& [file, shadowed] : taken_) {
      selection_.files.push_back({file, std::move(shadowed)});
      std::ranges::copy((*jobs_)[file].doubts, std::back_inserter(selection_.remarks));
    }
    return std::move(selection_);
  }

 private:
  const Exports& of(std::size_t file) const { return (*exports_)[file]; }
  bool definesMain(std::size_t file) const { return of(file).functions.contains("main"); }
  template <class Predicate>
  Files where(const Predicate& holds) const {
    Files files;
    for (std::size_t file = 0; file < jobs_->size(); ++file) {
      if (holds(file)) files.push_back(file);
    }
    return files;
  }
  std::string listed(const Files& files) const {
    std::vector<std::string> paths;
    for (const std::size_t file : files) paths.push_back((*jobs_)[file].path);
    return paths.empty() ? "no file" : fmt::format("{}", fmt::join(paths, ", "));
  }
  Files named(const std::string& suffix) const {
    return where([&](std::size_t file) { return source::hasPathSuffix((*jobs_)[file].path, suffix); });
  }

  /// The files with the entry function and the chosen `main`.
  Files startFiles(const Files& mains) const {
    Files start = where([&](std::size_t file) { return of(file).functions.contains(roots_->entry); });
    if (!roots_->mainFile.empty()) {
      Files chosen = named(roots_->mainFile);
      std::erase_if(chosen, [&](std::size_t file) { return !definesMain(file); });
      if (chosen.size() != 1)
        throw Error(fmt::format("main is defined in {}: --main {} must be the end of just one of these paths",
                                listed(mains), roots_->mainFile));
      if (start.size() == 1 && !definesMain(start[0])) chosen.push_back(start[0]);
      return chosen;
    }
    if (start.size() == 1 && (roots_->fromBuild || mains.size() <= 1)) return start;
    if (mains.size() > 1)
      throw Error(fmt::format("main is defined in {}: pick one with --main FILE", listed(mains)));
    return mains;
  }

  bool hasDuplicates(const Files& files) const {
    std::set<std::string_view> names;
    return std::ranges::any_of(files, [&](std::size_t file) {
      return std::ranges::any_of(of(file).strong,
                                 [&](const std::string& name) { return !names.insert(name).second; });
    });
  }

  void take(std::size_t file) {
    const auto [entry, isNew] = taken_.try_emplace(file);
    if (!isNew) return;
    for (const std::string& name : of(file).strong) {
      const auto [first, isFirst] = definer_.try_emplace(name, file);
      if (isFirst) continue;
      if (entry->second.empty())
        selection_.remarks.push_back(
            fmt::format("{} defines {} too; the definitions in {} are taken to count", (*jobs_)[file].path,
                        name, (*jobs_)[first->second].path));
      entry->second.insert(name);
    }
    weak_.insert(of(file).weak.begin(), of(file).weak.end());
    wanted_.insert(of(file).undefined.begin(), of(file).undefined.end());
  }

  /// The files that may give a name. A file of a product that is in use comes before the others, and so does
  /// one that defines nothing a second time.
  Files sourcesOf(const std::string& name) const {
    Files files;
    for (const auto member : {&Exports::strong, &Exports::weak}) {
      if (!files.empty() || (member == &Exports::weak && weak_.contains(name))) break;
      std::ranges::copy_if(candidates_, std::back_inserter(files),
                           [&](std::size_t file) { return (of(file).*member).contains(name); });
    }
    const auto prefer = [&](const auto& isBetter) {
      if (std::ranges::any_of(files, isBetter)) std::erase_if(files, std::not_fn(isBetter));
    };
    prefer([&](std::size_t file) {
      return std::ranges::none_of(of(file).strong,
                                  [&](const std::string& other) { return definer_.contains(other); });
    });
    prefer([&](std::size_t file) { return !belongsToOtherProgram(file); });
    return files;
  }

  bool belongsToOtherProgram(std::size_t file) const {
    const std::string& product = (*jobs_)[file].product;
    return !product.empty() && !where([&](std::size_t other) {
                                  return definesMain(other) && !taken_.contains(other) &&
                                         (*jobs_)[other].product == product;
                                }).empty();
  }

  void takeRoots(const Files& start) {
    for (const std::size_t file : start) take(file);
    for (const std::string& suffix : roots_->linked) {
      const Files files = named(suffix);
      if (files.size() != 1)
        throw Error(
            fmt::format("--link {} must be the end of just one path, but is of {}", suffix, listed(files)));
      take(files[0]);
    }
    for (const std::size_t file : candidates_) {
      const std::string& product = (*jobs_)[file].product;
      const bool handles = std::ranges::any_of(roots_->interrupts, [&](const std::string& pattern) {
        return std::ranges::any_of(of(file).strong, [&](const std::string& name) {
          return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
        });
      });
      if ((handles && !belongsToOtherProgram(file)) ||
          (!product.empty() && product == (*jobs_)[start[0]].product))
        take(file);
    }
  }

  /// Names with one source come first, since those files may settle the others.
  void takeAsFromArchive(const Files& start) {
    takeRoots(start);
    for (std::size_t before = 0; std::exchange(before, taken_.size()) != taken_.size();) {
      for (const std::string& name : std::set(wanted_)) {
        const Files files = definer_.contains(name) ? Files() : sourcesOf(name);
        if (files.size() == 1) take(files[0]);
        if (files.size() <= 1) wanted_.erase(name);
      }
    }
    if (!wanted_.empty())
      throw Error(fmt::format("{} is defined in {}: pick one with --link FILE", *wanted_.begin(),
                              listed(sourcesOf(*wanted_.begin()))));
    const Files unsure = where([&](std::size_t file) {
      const bool overrides = std::ranges::any_of(of(file).strong, [&](const std::string& name) {
        return weak_.contains(name) && !definer_.contains(name);
      });
      return !taken_.contains(file) && !definesMain(file) && !belongsToOtherProgram(file) &&
             (of(file).hasConstructor || overrides);
    });
    if (!unsure.empty())
      selection_.remarks.push_back("the program names nothing in " + listed(unsure) +
                                   ", whose constructors and overrides of weak names are taken not to be "
                                   "linked; --link FILE adds one");
  }

  const std::vector<CompileJob>* jobs_;
  const std::vector<Exports>* exports_;
  const Roots* roots_;
  /// All files but the `main`s of other programs.
  Files candidates_;
  /// With the names that are shadowed in each.
  std::map<std::size_t, std::set<std::string>> taken_;
  /// Of the files that are taken.
  std::map<std::string, std::size_t> definer_;
  std::set<std::string> weak_;
  std::set<std::string> wanted_;
  Selection selection_;
};

}  // namespace

Selection selectFiles(const std::vector<CompileJob>& jobs, const std::vector<Exports>& exports,
                      const Roots& roots) {
  return Selector(jobs, exports, roots).run();
}

}  // namespace weft::frontend
