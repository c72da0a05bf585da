#include <tbb/global_control.h>
#ifdef WEFT_MIMALLOC
#include <mimalloc.h>
#endif

#include <cstdlib>
#include <iostream>

#include "cli/command.h"

namespace {

constexpr int kBadInput = 1;
constexpr int kBadUsage = 2;

int fail(int status, const std::string& message) {
  std::cerr << "weft: error: " << message << "\n";
  if (status == kBadUsage) std::cerr << "Run 'weft --help' or 'weft COMMAND --help'.\n";
  return status;
}

}  // namespace

int main(int count, char** words) {
#ifdef WEFT_MIMALLOC
  // With small pages, or with pages that are given back and taken again, a quarter of a run goes to faults.
  mi_option_enable(mi_option_large_os_pages);
  mi_option_set(mi_option_eager_commit_delay, 0);
  mi_option_disable(mi_option_allow_decommit);
#endif
  try {
    std::optional<weft::cli::Arguments> arguments = weft::cli::parseArguments({words + 1, words + count});
    if (!arguments) return 0;
    std::optional<tbb::global_control> limit;
    if (arguments->jobs != 0) limit.emplace(tbb::global_control::max_allowed_parallelism, arguments->jobs);
    weft::cli::Command command(std::move(*arguments));
    command.run();
    // All is written and flushed, and freeing a large program piece by piece takes a tenth of the run.
    std::quick_exit(0);
  } catch (const weft::cli::UsageError& error) {
    return fail(kBadUsage, error.what());
  } catch (const std::bad_alloc&) {
    return fail(kBadInput, "out of memory");
  } catch (const std::exception& error) {
    return fail(kBadInput, error.what());
  }
}
