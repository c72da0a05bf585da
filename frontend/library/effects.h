// Translates the effects of a library model (models.h) into IR nodes.
#pragma once

#include <functional>

#include "frontend/library/expansion.h"
#include "frontend/library/library_use.h"

namespace weft::frontend {

/// How many arguments a callback is passed where the model says `all(...)`. A function with more parameters
/// than that is not given the rest. The value is a judgement: callbacks rarely take more than a few.
constexpr std::size_t kCallbackParameters = 8;

/// Builds the nodes for one call of a library function.
class EffectBuilder {
 public:
  /// `allocator` stands for the program's own `malloc` and its kin, if the call may use them.
  EffectBuilder(ir::Builder& builder, LibraryState& state, NonLocalFlow& flow, const LibraryUse& use,
                const Models& models, ir::FunctionId allocator = {})
      : builder_(&builder),
        state_(&state),
        flow_(&flow),
        use_(&use),
        models_(&models),
        allocator_(allocator) {}

  /// `prototype` is null if the types of the call are not known.
  void build(ir::CallId call, const Model& model, const Prototype* prototype = nullptr);

 private:
  static constexpr std::int64_t kWord = 8;

  struct Memory {
    ir::ExprId address;
    std::int64_t size = 0;
    const ir::Argument* argument = nullptr;
  };

  /// What unknown code can get at through one argument.
  struct Exposure {
    /// The memory that the argument points to, and a pointer into what can be reached from there.
    Memory near;
    ir::ExprId far;
  };

  /// A loop that surely ends. `seen` carries what the call has read from one pass to the next.
  struct Loop {
    ir::NodeId top;
    ir::VariableId seen;
  };

  ir::Program& program() const { return builder_->program(); }
  /// An unknown value that depends on everything that the call has read so far.
  ir::ExprId some(ir::Type type) const { return builder_->unknown(type, inputs_); }
  /// Adds a value to what the call has read, so that its later effects depend on it.
  void learn(ir::ExprId value);

  // terms.cpp
  ir::ExprId value(const Term& term);
  ir::ExprId site(const Term& term);
  ir::ExprId named(const Term& name);
  ir::ExprId file(ir::ExprId path);
  ir::ExprId stream(ir::ExprId descriptor, std::int64_t offset);
  std::vector<Memory> memory(const Term& term);
  ir::ExprId load(const Memory& memory, bool strict);
  void store(const Memory& memory, ir::ExprId value, bool surely);
  ir::Call invocation(const Term& term);
  /// Builds `action` under a branch on `condition`, or unconditionally if that is none.
  template <class Action>
  void when(ir::ExprId condition, const Action& action) {
    const ir::NodeId end = condition ? builder_->label() : ir::NodeId();
    if (condition) {
      const ir::NodeId yes = builder_->label();
      builder_->branch(condition, yes, end);
      builder_->place(yes);
    }
    action();
    if (condition) builder_->place(end);
  }

  // effects.cpp
  void apply(const Effect& effect);
  void access(const Effect& effect);
  void copy(const Effect& effect);
  void print(const Effect& effect);
  void shuffle(const Term& array);
  Loop beginLoop();
  /// Either goes on after the loop, or builds `action` and starts another pass.
  void endLoop(const Loop& loop, const std::function<void()>& action);
  /// Makes a call, and adds its result to what has been read.
  void callBack(ir::Call callback);
  void repeat(const Effect& effect);
  void claim(const Effect& effect);
  void assertion(const Effect& effect);
  void halt();
  void raise();
  void setJump(const Effect& effect);

  // thread_effects.cpp
  void once(const Effect& effect);
  void spawn(const Effect& effect);
  void join(const Effect& effect);
  void synchronise(ir::NodeKind kind, const Effect& effect, ir::ExprId address);
  void transfer(const Effect& effect);
  ir::ExprId outcome(Term::Kind form);
  void cancel(const Effect& effect);

  // unknown_code.cpp
  ir::ExprId keptMemory();
  void applyRoles();
  void followPrototype();
  ir::ExprId libraryPart(ir::ExprId pointer);
  ir::ExprId reachableFrom(ir::ExprId pointer);
  Exposure expose(std::size_t position);
  ir::ExprId pointersFrom(const Prototype::Origins& origins, const std::vector<Exposure>& exposures);
  void writeNumbers(const std::vector<Exposure>& exposures);
  void writePointers(std::size_t position, const std::vector<Exposure>& exposures);
  void remember(std::size_t position, const std::vector<Exposure>& exposures);

  ir::Builder* builder_;
  LibraryState* state_;
  NonLocalFlow* flow_;
  const LibraryUse* use_;
  const Models* models_;
  ir::FunctionId allocator_;
  /// The blocks that `allocator_` gives.
  ir::ExprId allocated_;
  /// The function has no model of its own.
  bool unknown_ = false;
  const Prototype* prototype_ = nullptr;
  ir::CallId id_;
  ir::Call call_;
  ir::NodeId start_;
  /// The last lock or wait.
  ir::NodeId attempt_;
  /// An expression that depends on all that the call has read so far, beyond its arguments.
  ir::ExprId inputs_;
  ir::ExprId result_;
  /// The loops that run to the end of the model.
  std::vector<Loop> loops_;
  /// `result_` is the value itself, not only where it may point.
  bool exact_ = false;
  std::map<Term::Kind, ir::ExprId> sites_;
};

}  // namespace weft::frontend
