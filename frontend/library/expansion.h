// Replaces the calls of library functions by the effects of their models.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "frontend/library/handles.h"
#include "frontend/library/models.h"
#include "frontend/library/prototype.h"
#include "ir/builder.h"

namespace weft::frontend {

/// The `$state` variables of the models, made on first use. `$$state` is one for each thread.
class LibraryState {
 public:
  explicit LibraryState(ir::Program& program);
  /// A name without `$` is that external global, if the program has it.
  ir::VariableId operator[](const std::string& name);
  /// The address of a state. That of `$input` is the handle of standard input.
  ir::ExprId addressOf(ir::Builder& builder, const std::string& name);
  /// The object for the library-owned memory that one call site returns. Many such objects soon all point to
  /// each other, which slows the points-to analysis for little gain. So past one limit the calls of a
  /// function share an object, and past another all further functions share `$library`.
  ir::VariableId owned(ir::Builder& builder, const std::string& function);
  /// The memory that a function with no model may hand out on every call.
  ir::VariableId keptBy(const std::string& function);
  Handles& handles() { return handles_; }

 private:
  ir::Program* program_;
  Handles handles_;
  std::size_t ownedObjects_ = 0;
  /// How often each function has asked for an object.
  std::map<std::string, std::size_t> objectsOf_;
  bool hasOpenMp_ = false;
  std::map<std::string, ir::VariableId> variables_;
};

/// The places where control leaves or enters a function other than by call and return. Each is a
/// `Nop`, which `addUnwinding` connects.
struct NonLocalFlow {
  /// `longjmp` and `pthread_exit`.
  std::vector<ir::NodeId> throws;
  /// Where `setjmp` returns again.
  std::vector<ir::NodeId> landings;
  std::vector<ir::NodeId> cancellationPoints;
  bool cancels = false;
  bool exitsThread = false;
  /// The library calls that call a function which they are given.
  std::set<ir::CallId> takesCallbacks;
};

/// If the call's result is tested for failure, as in `if (read(...) < 0)`, stores `errno` on the failing
/// branch. That store kills all earlier ones, so a read of `errno` there depends on this call alone. `after`
/// is the node that follows the call, and `onNull` says that failure is null, not negative.
void pinErrno(ir::Builder& builder, LibraryState& state, ir::CallId call, ir::VariableId result,
              ir::NodeId after, bool onNull);

/// Drops the body of each function that a model overrides. Its symbol and its text stay, since the reduced
/// program still calls it.
void dropOverriddenBodies(ir::Program& program, const Models& models);

/// The functions that are named other than in a plain call.
IdSet<ir::FunctionId> addressTakenFunctions(const ir::Program& program);

/// Replaces each call of a function without a body by the effects of its model, so that later stages
/// see only loads, stores and synchronisation, and each call site has its own. A library function
/// whose address is taken gets a body that makes such a call. With `mayCallAllocator`, the library uses the
/// program's own `malloc`.
NonLocalFlow expandLibraryCalls(ir::Program& program, const Models& models, Prototypes prototypes,
                                LibraryState& state, bool mayCallAllocator);

}  // namespace weft::frontend
