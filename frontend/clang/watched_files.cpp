#include "frontend/clang/watched_files.h"

namespace weft::frontend {
namespace {

class WatchedFiles : public llvm::vfs::ProxyFileSystem {
 public:
  explicit WatchedFiles(const CompileJob& job)
      : ProxyFileSystem(llvm::vfs::createPhysicalFileSystem()), job_(&job) {}

  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine& path) override {
    report(path, FileUse::Probed);
    return ProxyFileSystem::status(path);
  }
  bool exists(const llvm::Twine& path) override {
    report(path, FileUse::Probed);
    return ProxyFileSystem::exists(path);
  }
  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const llvm::Twine& path) override {
    report(path, FileUse::Read);
    return ProxyFileSystem::openFileForRead(path);
  }
  llvm::vfs::directory_iterator dir_begin(const llvm::Twine& path, std::error_code& error) override {
    report(path, FileUse::Listed);
    return ProxyFileSystem::dir_begin(path, error);
  }

 private:
  void report(const llvm::Twine& path, FileUse use) const {
    if (!job_->onFile) return;
    llvm::SmallString<256> whole;
    path.toVector(whole);
    std::ignore = makeAbsolute(whole);
    job_->onFile(std::string(whole), use);
  }

  const CompileJob* job_;
};

}  // namespace

llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> fileSystemFor(const CompileJob& job) {
  return llvm::makeIntrusiveRefCnt<WatchedFiles>(job);
}

}  // namespace weft::frontend
