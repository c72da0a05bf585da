// Lowers Clang's AST to IR. `UnitLowering` holds what the functions of a translation unit share: types,
// globals and the outline. `FunctionLowering` builds one function's body, and is spread over the
// `lower_*.cpp` files.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringMap.h>

#include "frontend/clang/outline.h"
#include "frontend/clang/prototypes.h"
#include "frontend/clang/record_types.h"
#include "ir/builder.h"
#include "source/renaming.h"

namespace clang {
class OMPDeclareReductionDecl;
class OMPExecutableDirective;
}  // namespace clang

namespace weft::frontend {

/// One element of a flattened initialiser: `value` goes to byte `offset` of the object.
struct Initialisation {
  std::int64_t offset = 0;
  clang::QualType type;
  const clang::Expr* value = nullptr;
  /// The innermost member that it is, or is an element of; null if there is none.
  const clang::FieldDecl* field = nullptr;

  bool isBitField() const { return field != nullptr && field->isBitField(); }
};

class UnitLowering {
 public:
  UnitLowering(clang::ASTContext& context, const Models& models, Unit& unit, const CompileJob& job);
  void run();

  clang::ASTContext& context() const { return *context_; }
  const Models& models() const { return *models_; }
  Unit& unit() const { return *unit_; }
  Outline& outline() { return outline_; }
  RecordTypes& records() { return records_; }
  PrototypeReader& prototypes() { return prototypes_; }
  /// See `CompileJob::executable`.
  bool isExecutable() const { return executable_; }

  ir::Type typeOf(clang::QualType type) const;
  /// The size in bytes, or 0 if it is not a constant.
  std::int64_t sizeOf(clang::QualType type) const;
  std::int64_t bitOffsetOf(const clang::FieldDecl* field) const;
  /// The scalar pieces in which a value of this type is copied and passed (see `ir::Leaf`).
  const std::vector<ir::Leaf>& leavesOf(clang::QualType type);
  std::vector<std::uint64_t> recordsIn(clang::QualType type) const;
  std::vector<Initialisation> partsOf(clang::QualType type, const clang::Expr* initialiser) const;

  ir::VariableId global(const clang::VarDecl* declaration);
  /// The variable of a global, or the `Code` variable of a function. A function with a body is queued for
  /// lowering.
  ir::VariableId addressable(const clang::ValueDecl* declaration);
  /// A new object for a string literal, or for a compound literal at file scope.
  ir::VariableId literal(const clang::Expr* expression);
  /// The `Library` variable with this name, such as `$omp barrier`. The linker merges those of all units.
  ir::VariableId state(const std::string& name);
  void initialise(const clang::VarDecl* declaration, source::StatementId statement);
  /// Throws `Error` for a construct that is not C.
  [[noreturn]] void refuse(const clang::Stmt* construct) const;

 private:
  ir::FunctionId function(const clang::FunctionDecl* declaration);
  void addLeaves(clang::QualType type, std::int64_t offset, std::vector<ir::Leaf>& leaves);
  void addMembers(clang::QualType type, const ir::Member& whole, std::vector<ir::Member>& members) const;
  void addParts(const Initialisation& whole, std::vector<Initialisation>& parts) const;
  void initialise(ir::VariableId variable, clang::QualType type, const clang::Expr* initialiser);
  /// The bytes that a bit-field lies in, as they are after this part of an initialiser. `bytes` has them as
  /// they were.
  std::vector<ir::InitialValue> bytesOfBitField(const Initialisation& part,
                                                std::map<std::int64_t, std::uint8_t>& bytes);
  /// Marks the functions in `table` as constructors or destructors, if its section is one that the C runtime
  /// runs, such as `.init_array`.
  void runFromSection(ir::VariableId table, llvm::StringRef section);
  void addAlias(ir::FunctionId alias, llvm::StringRef target);
  void leaveToLinker(const clang::NamedDecl* declaration) const;
  ir::ExprId evaluate(const clang::Expr* constant, clang::QualType type);
  ir::ExprId addressesIn(const clang::Stmt* constant);

  clang::ASTContext* context_;
  const Models* models_;
  Unit* unit_;
  Outline outline_;
  RecordTypes records_{*this};
  PrototypeReader prototypes_{*context_};
  ir::Builder builder_;
  llvm::DenseMap<const clang::Decl*, ir::VariableId> globals_;
  llvm::DenseMap<const clang::Decl*, ir::FunctionId> functions_;
  llvm::StringMap<ir::VariableId> states_;
  std::unordered_map<const clang::Type*, std::vector<ir::Leaf>> leaves_;
  std::vector<const clang::FunctionDecl*> pending_;
  /// gcc's `optimize` attribute or pragma, which Clang ignores, may make signed overflow wrap.
  bool asksToWrap_ = false;
  bool executable_;
};

/// Whether an lvalue of array type is one row of a larger array.
inline bool isRow(const clang::Expr* array) {
  return clang::isa<clang::ArraySubscriptExpr, clang::UnaryOperator>(array->IgnoreParens());
}

/// Whether a type is a struct, union or array. The lowering represents such a value by its address.
inline bool isAggregate(clang::QualType type) {
  type = type.getAtomicUnqualifiedType();
  return type->isRecordType() || type->isArrayType();
}

class FunctionLowering {
 public:
  FunctionLowering(UnitLowering& unit, ir::FunctionId function);
  void run(const clang::FunctionDecl* definition);

 private:
  /// Where an lvalue is: in a register, or at an address.
  struct Place {
    ir::VariableId variable;
    ir::ExprId address;
    clang::QualType type;
    /// Non-zero if the lvalue is only a part of the bytes at `address`, and then their number. For a
    /// bit-field, they are the whole run of adjacent bit-fields.
    std::int64_t partOf = 0;
    bool atomic = false;
    bool relaxed = false;
    /// Only in executable IR: the bits of a bit-field within those bytes.
    std::int64_t firstBit = 0;
    std::int64_t width = 0;
  };
  /// Where a jump goes, and how many entries of `cleanups_` are still in scope there.
  struct Target {
    ir::NodeId label;
    std::size_t cleanups = 0;
  };
  /// The operands of an atomic read-modify-write, from the `__sync`, `__atomic` or C11 builtins.
  struct Atomic {
    llvm::StringRef operation;
    Place object;
    ir::ExprId operand;
    /// Pointer arithmetic counts elements, not bytes.
    bool scaled = false;
  };
  /// While it lives, new nodes belong to the given statement. If that is none, nothing changes.
  class Owner {
   public:
    Owner(ir::Builder& builder, source::StatementId statement)
        : builder_(&builder), outer_(builder.statement()) {
      if (statement) builder.setStatement(statement);
    }
    ~Owner() { builder_->setStatement(outer_); }
    Owner(const Owner&) = delete;
    Owner(Owner&&) = delete;
    Owner& operator=(const Owner&) = delete;
    Owner& operator=(Owner&&) = delete;

   private:
    ir::Builder* builder_;
    source::StatementId outer_;
  };
  using Action = llvm::function_ref<void()>;

  ir::Program& program() const { return builder_.program(); }
  ir::Type typeOf(const clang::Expr* expression) const { return unit_->typeOf(expression->getType()); }
  void assume(std::string message, bool onlyIfKept = false) const;

  // lower_statements.cpp
  void scan(const clang::Stmt* body);
  void scan(const clang::Stmt* statement, std::vector<const clang::VarDecl*>& cleanups,
            const clang::Stmt* region);
  void bindParameters(const clang::FunctionDecl* definition);
  void relyOnResult();
  ir::VariableId addLocal(const clang::VarDecl* declaration);
  void statement(const clang::Stmt* statement);
  void block(const clang::CompoundStmt* block, llvm::function_ref<void(const clang::Expr*)> last = {});
  void declaration(const clang::Decl* declaration);
  void ifStatement(const clang::IfStmt* test);
  void loop(const clang::Expr* condition, const clang::Stmt* body, const clang::Stmt* step, bool testsFirst);
  void switchStatement(const clang::SwitchStmt* choice);
  ir::ExprId caseCondition(const clang::CaseStmt* label, ir::ExprId chosen);
  void jumpStatement(const clang::Stmt* statement);
  void returnStatement(const clang::ReturnStmt* leave);
  void test(const clang::Expr* condition, ir::NodeId yes, ir::NodeId no);
  void jump(Target target);
  void jumpToAnyOf(ir::ExprId chooser, const std::vector<ir::NodeId>& labels);
  void runCleanups(std::size_t downTo);
  ir::NodeId labelOf(const void* key);
  /// Lowers `action` under a branch on `chooser`, with no `else`.
  void maybe(ir::ExprId chooser, Action action);

  // lower_assembly.cpp
  void assembly(const clang::GCCAsmStmt* code);

  // lower_exactly.cpp: only for executable IR
  /// Calls a function of frontend/runtime, and gives its result as an `int`.
  ir::ExprId callRuntime(const char* name, const std::vector<ir::ExprId>& arguments);
  ir::Type sizeType() const { return {ir::Type::Unsigned, program().pointerBits}; }
  ir::ExprId exactSize(clang::QualType type);
  ir::ExprId readBits(const Place& place, ir::ExprId bytes);
  ir::ExprId writeBits(const Place& place, ir::ExprId value);
  ir::ExprId haveSameBytes(ir::ExprId first, ir::ExprId second, clang::QualType type);
  ir::ExprId exactArgument(const clang::VAArgExpr* next);

  // lower_order.cpp
  /// Runs `lower` once, or once for each order of evaluation where the order could matter.
  void inEitherOrder(const clang::Expr* expression, Action lower);
  /// Lowers two unsequenced operands, in the order that `inEitherOrder` is building.
  void unordered(Action first, Action second) const;

  // lower_places.cpp
  Place place(const clang::Expr* expression);
  /// The place of `a[i]`. With `inRow`, the index of `m[r][i]` is taken to stay within row `r`.
  Place element(const clang::ArraySubscriptExpr* subscript, bool inRow);
  Place named(const clang::ValueDecl* declaration);
  Place member(ir::ExprId base, std::int64_t bitOffset, clang::QualType type, const clang::FieldDecl* field);
  ir::ExprId addressOfLeaf(ir::ExprId aggregate, const ir::Leaf& leaf);
  /// A new unnamed local in memory.
  Place scratch(clang::QualType type);
  ir::ExprId read(const Place& place);
  /// Returns the value that the place then has.
  ir::ExprId write(const Place& place, ir::ExprId value);
  void markAccess(const Place& place);
  std::vector<ir::ExprId> readLeaves(ir::ExprId value, clang::QualType type);
  void writeLeaves(const Place& place, const std::vector<ir::VariableId>& registers);
  std::vector<ir::VariableId> leafRegisters(clang::QualType type);
  void initialise(const Place& place, const clang::Expr* initialiser);
  void evaluateSizes(clang::QualType type);
  ir::ExprId variableSize(clang::QualType type);
  ir::ExprId advance(ir::ExprId pointer, ir::ExprId count, clang::QualType element, bool backwards);

  // lower_expressions.cpp
  /// Lowers an expression, and returns its value: an address for an aggregate, and none for `void`.
  ir::ExprId value(const clang::Expr* expression);
  /// Gives a `Value` statement a node that stands for its result.
  ir::ExprId inTemporary(ir::ExprId value);
  /// Notes how the source writes the place that the last node has read or written.
  void spell(const Place& place, const clang::Expr* lvalue);
  ir::ExprId rvalue(const clang::Expr* expression);
  /// A temporary for the result of `?:` or of a statement expression, which `yield` writes.
  Place resultPlace(clang::QualType type);
  void yield(const Place& result, const clang::Expr* expression);
  void discard(const clang::Expr* expression);
  void condition(const clang::Expr* expression, ir::NodeId yes, ir::NodeId no);
  ir::ExprId cast(const clang::CastExpr* cast);
  ir::ExprId convert(ir::ExprId value, clang::QualType type);
  ir::ExprId unary(const clang::UnaryOperator* operation);
  ir::ExprId step(const clang::UnaryOperator* operation, bool used);
  ir::ExprId binary(const clang::BinaryOperator* operation);
  ir::ExprId pointerSum(const clang::BinaryOperator* operation, ir::ExprId pointer, ir::ExprId count);
  /// A sum that leads out of a header of that many bytes.
  ir::ExprId behindHeader(const clang::BinaryOperator* sum, std::int64_t header);
  ir::ExprId logical(const clang::BinaryOperator* operation);
  ir::ExprId assignment(const clang::BinaryOperator* operation);
  ir::ExprId arithmetic(ir::Op op, ir::Type type, ir::ExprId left, ir::ExprId right);
  ir::ExprId conditional(const clang::AbstractConditionalOperator* choice);
  ir::ExprId unmodelled(const clang::Expr* expression);
  /// Lowers `action` and, if `wanted`, fuses its nodes into one atomic step.
  void indivisibly(bool wanted, Action action);

  // lower_calls.cpp
  ir::ExprId call(const clang::CallExpr* call);
  std::vector<ir::Argument> argument(const clang::Expr* expression);
  std::optional<ir::ExprId> builtin(const clang::CallExpr* call, unsigned id);
  Place argumentList(const clang::Expr* list);
  ir::ExprId nextArgument(const clang::VAArgExpr* next);
  ir::ExprId atomic(const clang::AtomicExpr* operation);
  ir::ExprId syncBuiltin(const clang::CallExpr* call, llvm::StringRef name);
  ir::ExprId atomicUpdate(const Atomic& operation);
  ir::ExprId compareAndSwap(const Place& object, ir::ExprId expected, ir::ExprId desired, bool weak,
                            ir::ExprId& old);
  /// `equal`, unless a weak compare-and-swap fails for no reason.
  ir::ExprId unlessSpurious(ir::ExprId equal, bool weak);
  /// The value of an atomic object; for a struct, the address of a copy.
  ir::ExprId snapshot(const Place& object);

  // lower_openmp.cpp
  void directive(const clang::OMPExecutableDirective* directive);
  /// Returns a value that depends on all the expressions in the clauses; none if there are none.
  ir::ExprId evaluateClauses(const clang::OMPExecutableDirective* directive);
  void worksharing(const clang::OMPExecutableDirective* directive, ir::ExprId clauses);
  void cobegin(const clang::OMPExecutableDirective* directive, ir::ExprId clauses);
  /// Outlines `body` into a new function, spawns that, and returns the thread's handle.
  ir::ExprId spawnRegion(const clang::OMPExecutableDirective* directive, const clang::Stmt* body,
                         ir::ExprId clauses);
  void barrier();

  // lower_openmp_sharing.cpp
  void withPrivateCopies(const clang::OMPExecutableDirective* directive, Action body);
  /// What an item of a `reduction` clause names; for an array or an array section, any one element.
  Place reducedElement(const clang::Expr* item);
  /// Declares `omp_in`, `omp_out`, `omp_priv` or `omp_orig`.
  Place reductionVariable(const clang::Expr* use);
  /// In this and `finishReduction`, `declared` is the `omp declare reduction`, or null for a built-in
  /// operator.
  void startReduction(const clang::OMPDeclareReductionDecl* declared, const Place& original,
                      const Place& copy);
  void finishReduction(const clang::OMPDeclareReductionDecl* declared, const Place& original,
                       const Place& copy);

  UnitLowering* unit_;
  ir::Builder builder_;
  ir::FunctionId function_;
  llvm::DenseMap<const clang::Decl*, ir::VariableId> locals_;
  llvm::DenseSet<const clang::Decl*> addressed_;
  llvm::DenseSet<const clang::Decl*> captured_;
  /// The OpenMP region that declares a local.
  llvm::DenseMap<const clang::Decl*, const clang::Stmt*> regions_;
  llvm::DenseMap<const void*, ir::NodeId> labels_;
  llvm::DenseMap<const clang::SwitchCase*, ir::NodeId> cases_;
  llvm::DenseMap<const clang::LabelDecl*, std::vector<const clang::VarDecl*>> cleanupsAt_;
  std::vector<const clang::LabelDecl*> addressedLabels_;
  llvm::DenseMap<const clang::Expr*, ir::ExprId> bound_;
  llvm::DenseMap<const clang::Expr*, ir::VariableId> sizes_;
  std::vector<std::pair<const clang::VarDecl*, source::StatementId>> cleanups_;
  Target break_;
  Target continue_;
  /// Inside `inEitherOrder`: whether an expression is being lowered twice, and whether this is the second
  /// time.
  bool duplicating_ = false;
  bool rightToLeft_ = false;
  /// Inside `omp atomic`.
  bool relaxed_ = false;
};

}  // namespace weft::frontend
