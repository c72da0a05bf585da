#include <sys/resource.h>
#include <tbb/global_control.h>
#include <unistd.h>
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

/// Clang and the allocator cannot throw, and there may be no memory left to throw with.
[[noreturn]] void runOutOfMemory() {
  constexpr std::string_view kMessage = "weft: error: out of memory; -j 1 and --precision reach need less\n";
  std::ignore = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  std::_Exit(kBadInput);
}

/// Under a cap on address space, a worker that cannot start its neighbour's thread throws where nothing
/// catches.
void prepareForCap() {
  std::set_new_handler(runOutOfMemory);
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    std::set_terminate(runOutOfMemory);
}

}  // namespace

int main(int count, char** words) {
  prepareForCap();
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
    const int status = command.run();
    // All is written and flushed, and freeing a large program piece by piece takes a tenth of the run.
    std::quick_exit(status);
  } catch (const weft::cli::UsageError& error) {
    return fail(kBadUsage, error.what());
  } catch (const std::bad_alloc&) {
    runOutOfMemory();
  } catch (const std::exception& error) {
    return fail(kBadInput, error.what());
  }
}
