#include "support/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "weft/error.h"

namespace weft {
namespace {

constexpr int kPollMilliseconds = 20;
constexpr int kCannotStart = 127;

std::string lastError() { return std::generic_category().message(errno); }

std::vector<char*> pointersTo(const std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
  return pointers;
}

/// A running program, in a process group of its own. None of that group outlives this object.
class Child {
 public:
  explicit Child(const Process& process) {
    std::vector<char*> words = pointersTo(process.words);
    words.push_back(nullptr);
    std::vector<char*> environment = pointersTo(process.environment);
    for (char** variable = environ; *variable != nullptr; ++variable) environment.push_back(*variable);
    environment.push_back(nullptr);
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Error("cannot make a pipe: " + lastError());
    output_ = ends[0];
    id_ = start(process, words.data(), environment.data(), ends[1]);
    const std::string problem = lastError();
    close(ends[1]);
    if (id_ >= 0) return;
    close(output_);
    throw Error("cannot start " + process.words.front() + ": " + problem);
  }
  Child(const Child&) = delete;
  Child(Child&&) = delete;
  Child& operator=(const Child&) = delete;
  Child& operator=(Child&&) = delete;
  ~Child() {
    if (id_ >= 0) {
      kill(-id_, SIGKILL);
      // The pipe closes when the last of the group has gone, and so has stopped writing files.
      for (std::string rest; receive(rest); rest.clear()) continue;
      wait();
    }
    close(output_);
  }

  bool hasOutput() const {
    pollfd watched{.fd = output_, .events = POLLIN};
    return poll(&watched, 1, kPollMilliseconds) > 0;
  }
  /// Appends to `text`. Returns false at the end of the output.
  bool receive(std::string& text) const {
    std::array<char, 1U << 14U> buffer{};
    const ssize_t count = read(output_, buffer.data(), buffer.size());
    if (count > 0) text.append(buffer.data(), static_cast<std::size_t>(count));
    return count > 0 || (count < 0 && errno == EINTR);
  }
  int wait() {
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
    id_ = -1;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }

 private:
  /// `posix_spawn` can set neither a limit nor a death signal, and `fork` copies the tables of a large heap.
  static pid_t start(const Process& process, char** words, char** environment, int output) {
    const rlimit memory{process.megabytes << 20U, process.megabytes << 20U};
    const rlimit none{0, 0};
    const pid_t id = vfork();
    if (id != 0) return id;
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &none);
    if (process.megabytes != 0) setrlimit(RLIMIT_AS, &memory);
    const bool ready = dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
                       dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0 &&
                       (process.folder.empty() || chdir(process.folder.c_str()) == 0);
    if (ready) execve(words[0], words, environment);
    _exit(kCannotStart);
  }

  pid_t id_ = -1;
  int output_ = -1;
};

}  // namespace

std::optional<std::string> findProgram(const std::string& name) {
  namespace fs = std::filesystem;
  const auto runs = [](const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
  };
  if (name.find('/') != std::string::npos)
    return runs(name) ? std::optional(fs::absolute(name).string()) : std::nullopt;
  const char* setting = std::getenv("PATH");  // NOLINT(concurrency-mt-unsafe): nothing sets the environment
  std::istringstream folders(setting != nullptr ? setting : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (runs(fs::path(folder) / name)) return fs::absolute(fs::path(folder) / name).string();
  }
  return std::nullopt;
}

std::optional<int> Process::run() const {
  Child child(*this);
  std::string pending;
  for (bool open = true; open;) {
    if (mustStop && mustStop()) return std::nullopt;
    if (!child.hasOutput()) continue;
    open = child.receive(pending);
    if (!open && !pending.empty()) pending += '\n';
    std::size_t start = 0;
    for (std::size_t end = 0; (end = pending.find('\n', start)) != std::string::npos; start = end + 1) {
      if (onLine) onLine(std::string_view(pending).substr(start, end - start));
    }
    pending.erase(0, start);
  }
  return child.wait();
}

TemporaryFolder::TemporaryFolder() {
  std::error_code error;
  std::string pattern =
      std::filesystem::absolute(std::filesystem::temp_directory_path(error) / "weft-XXXXXX", error).string();
  if (mkdtemp(pattern.data()) == nullptr) throw Error(pattern + ": cannot make a folder: " + lastError());
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void TemporaryFolder::write(const std::string& name, std::string_view bytes) const {
  std::ofstream stream(path_ / name, std::ios::binary);
  stream << bytes;
  stream.close();
  if (!stream) throw Error((path_ / name).string() + ": cannot write: " + lastError());
}

}  // namespace weft
