// Types, globals and static initialisers.
#include <clang/AST/Attr.h>
#include <clang/AST/RecordLayout.h>
#include <clang/Basic/SourceManager.h>
#include <clang/Basic/TargetInfo.h>
#include <llvm/Support/xxhash.h>

#include <bit>

#include "frontend/clang/attributes.h"
#include "frontend/clang/invocation.h"
#include "frontend/clang/lowering.h"
#include "weft/error.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::isa;
using clang::QualType;
using ir::ExprId;
using ir::Storage;
using ir::VariableId;

namespace {

/// An aggregate with more leaves is copied and passed as one opaque block, so the copy no longer tells its
/// members apart. The value is a judgement: each leaf costs a load and a store in every copy.
constexpr std::size_t kMostLeaves = 64;
/// `Variable::members` takes no more array elements once it has this many entries, and a formula
/// cannot name those left out. The value is a judgement: each entry is a string, and a global array may be
/// huge.
constexpr std::size_t kMostMembers = 128;
/// A longer array is one opaque leaf, not one leaf for each element. The value is a judgement: it splits
/// pairs and short vectors, and keeps a buffer from using up `kMostLeaves`.
constexpr std::uint64_t kLongestSplitArray = 8;
/// Past this many values, `Variable::initial` takes only addresses, and the variable is `partlyKnown`: the
/// other numbers are unknown. The value is a judgement: it keeps small
/// tables exact, without an entry for each element of a large one.
constexpr std::size_t kMostInitialNumbers = 512;

/// Executable IR passes a larger aggregate as an unknown value.
constexpr std::int64_t kLargestExactArgument = 1024;

/// The same bytes, with each opaque block cut into integers.
std::vector<ir::Leaf> asIntegers(const std::vector<ir::Leaf>& leaves) {
  std::vector<ir::Leaf> all;
  for (const ir::Leaf& leaf : leaves) {
    if (leaf.type != ir::kOpaque) all.push_back(leaf);
    for (std::int64_t done = 0; leaf.type == ir::kOpaque && done < leaf.size; done += 8)
      all.push_back(
          {leaf.offset + done, std::min<std::int64_t>(leaf.size - done, 8), {ir::Type::Unsigned, 64}});
  }
  return all;
}

const clang::Expr* withoutLiteralWrapper(const clang::Expr* value) {
  const auto* literal = dyn_cast<clang::CompoundLiteralExpr>(value->IgnoreParenImpCasts());
  return literal != nullptr ? literal->getInitializer() : nullptr;
}

}  // namespace

UnitLowering::UnitLowering(clang::ASTContext& context, const Models& models, Unit& unit,
                           const CompileJob& job)
    : context_(&context),
      models_(&models),
      unit_(&unit),
      outline_(context, models, unit, job),
      builder_(unit.program),
      executable_(job.executable) {
  unit.program.pointerBits = static_cast<std::uint8_t>(context.getTypeSize(context.VoidPtrTy));
}

void UnitLowering::run() {
  outline_.addMainFile();
  const llvm::StringRef text = unit_->program.source.files[source::FileId(0)].text;
  asksToWrap_ = text.contains("wrapv\"") || text.contains("no-strict-overflow\"");
  unit_->program.types.strictAliasing &= !text.contains("no-strict-aliasing\"");
  if (context_->getLangOpts().getSignedOverflowBehavior() == clang::LangOptions::SOB_Trapping)
    unit_->program.assumptions.push_back(
        {{}, "signed overflow is taken not to happen, though -ftrapv makes it abort"});
  const clang::SourceManager& sources = context_->getSourceManager();
  for (const clang::Decl* declaration : context_->getTranslationUnitDecl()->decls()) {
    if (const auto* variable = dyn_cast<clang::VarDecl>(declaration)) {
      if (variable->isThisDeclarationADefinition() != clang::VarDecl::DeclarationOnly) {
        initialise(variable, outline_.find(variable));
      }
    } else if (const auto* code = dyn_cast<clang::FunctionDecl>(declaration)) {
      const bool written = sources.isWrittenInMainFile(sources.getExpansionLoc(code->getLocation()));
      const bool wanted = written || (code->isGlobal() && !code->isInlined()) ||
                          code->hasAttr<clang::ConstructorAttr>() || code->hasAttr<clang::DestructorAttr>();
      if (wanted && code->isThisDeclarationADefinition()) function(code);
    } else if (const auto* names = dyn_cast<clang::EnumDecl>(declaration);
               names != nullptr && !sources.isInSystemHeader(names->getLocation())) {
      for (const clang::EnumConstantDecl* name : names->enumerators()) {
        unit_->program.source.constants.emplace(name->getName(),
                                                name->getInitVal().extOrTrunc(64).getSExtValue());
      }
    } else if (isa<clang::FileScopeAsmDecl>(declaration)) {
      unit_->program.assumptions.push_back({{}, "assembly outside functions is not analysed"});
    }
  }
  // NOLINTNEXTLINE(modernize-loop-convert): lowering adds to the list
  for (std::size_t next = 0; next < pending_.size(); ++next) {
    records_.noteConversionsIn(pending_[next]->getBody());
    FunctionLowering(*this, function(pending_[next])).run(pending_[next]);
  }
  outline_.resolveReferences();
}

void UnitLowering::refuse(const clang::Stmt* construct) const {
  throw Error(placeOf(construct->getBeginLoc(), context_->getSourceManager()) + ": " +
              construct->getStmtClassName() + " is not part of the C that weft reads");
}

ir::Type UnitLowering::typeOf(QualType type) const {
  type = type.getAtomicUnqualifiedType().getCanonicalType();
  if (type->isPointerType() || type->isNullPtrType()) return unit_->program.pointerType();
  if (type->isIntegerType()) {
    const unsigned bits = type->isBitIntType() ? context_->getIntWidth(type) : context_->getTypeSize(type);
    if (bits > 64) return ir::kOpaque;
    return {type->isSignedIntegerOrEnumerationType() ? ir::Type::Signed : ir::Type::Unsigned,
            static_cast<std::uint8_t>(bits)};
  }
  // The x87 computes with more precision than the type says, and -ffast-math lets a compiler depart from IEEE
  // 754.
  const clang::LangOptions& language = context_->getLangOpts();
  if (context_->getTargetInfo().getFPEvalMethod() != clang::LangOptions::FEM_Source ||
      language.AllowFPReassoc != 0 || language.AllowRecip != 0 || language.NoSignedZero != 0 ||
      language.NoHonorNaNs != 0 || language.NoHonorInfs != 0)
    return ir::kOpaque;
  if (type->isSpecificBuiltinType(clang::BuiltinType::Float)) return {ir::Type::Float, 32};
  if (type->isSpecificBuiltinType(clang::BuiltinType::Double)) return {ir::Type::Float, 64};
  return ir::kOpaque;
}

std::int64_t UnitLowering::sizeOf(QualType type) const {
  if (type->isIncompleteType() || type->isFunctionType() || !type->isConstantSizeType()) return 0;
  return context_->getTypeSizeInChars(type).getQuantity();
}

std::int64_t UnitLowering::bitOffsetOf(const clang::FieldDecl* field) const {
  return static_cast<std::int64_t>(context_->getFieldOffset(field));
}

// The recursion below is bounded by the nesting of types and initialisers.
void UnitLowering::addLeaves(QualType type, std::int64_t offset, std::vector<ir::Leaf>& leaves) {
  const auto addAll = [&](QualType part, std::int64_t at, ir::FieldId field) {
    for (const ir::Leaf& leaf : leavesOf(part))
      leaves.push_back({at + leaf.offset, leaf.size, leaf.type, leaf.field ? leaf.field : field});
  };
  const clang::RecordDecl* record = type->getAsRecordDecl();
  const clang::ConstantArrayType* array = context_->getAsConstantArrayType(type);
  if (record != nullptr && !record->isUnion() && record->getDefinition() != nullptr) {
    for (const clang::FieldDecl* field : record->getDefinition()->fields()) {
      const std::int64_t bit = bitOffsetOf(field);
      if (!field->isBitField()) {
        addAll(field->getType(), offset + (bit / 8), records_.fieldOf(field));
      } else if (const std::int64_t width = field->getBitWidthValue(*context_); width > 0) {
        const std::int64_t begin =
            std::max(offset + (bit / 8), leaves.empty() ? 0 : leaves.back().offset + leaves.back().size);
        const std::int64_t end = offset + ((bit + width + 7) / 8);
        if (begin < end) leaves.push_back({begin, end - begin, ir::kOpaque, records_.fieldOf(field)});
      }
    }
  } else if (array != nullptr && array->getZExtSize() <= kLongestSplitArray) {
    for (std::int64_t index = 0; index < array->getSExtSize(); ++index) {
      addAll(array->getElementType(), offset + (index * sizeOf(array->getElementType())), {});
    }
  } else if (sizeOf(type) > 0) {
    leaves.push_back({offset, sizeOf(type), typeOf(type)});
  }
}

const std::vector<ir::Leaf>& UnitLowering::leavesOf(QualType type) {
  type = type.getAtomicUnqualifiedType().getCanonicalType();
  if (const auto known = leaves_.find(type.getTypePtr()); known != leaves_.end()) return known->second;
  std::vector<ir::Leaf> leaves;
  addLeaves(type, 0, leaves);
  if (leaves.size() > kMostLeaves) leaves = {{0, sizeOf(type), ir::kOpaque}};
  if (executable_ && isAggregate(type) && sizeOf(type) <= kLargestExactArgument) leaves = asIntegers(leaves);
  return leaves_[type.getTypePtr()] = std::move(leaves);
}

std::vector<std::uint64_t> UnitLowering::recordsIn(QualType type) const {
  std::vector<std::uint64_t> records;
  std::vector<QualType> open{type};
  llvm::SmallPtrSet<const clang::RecordDecl*, 4> seen;
  while (!open.empty()) {
    const clang::RecordDecl* record = context_->getBaseElementType(pop(open))->getAsRecordDecl();
    if (record == nullptr || !seen.insert(record).second) continue;
    const clang::TypedefNameDecl* alias = record->getTypedefNameForAnonDecl();
    records.push_back(
        llvm::xxh3_64bits(source::originalName(alias != nullptr ? alias->getName() : record->getName())));
    if (record->getDefinition() == nullptr) continue;
    for (const clang::FieldDecl* field : record->getDefinition()->fields()) open.push_back(field->getType());
  }
  return records;
}

void UnitLowering::addMembers(QualType type, const ir::Member& whole,
                              std::vector<ir::Member>& members) const {
  if (const clang::ConstantArrayType* array = context_->getAsConstantArrayType(type)) {
    const QualType element = array->getElementType();
    for (std::int64_t index = 0;
         index < std::min<std::int64_t>(array->getSExtSize(), kMostMembers) && members.size() < kMostMembers;
         ++index) {
      addMembers(element,
                 {whole.path + "[" + std::to_string(index) + "]", whole.offset + (index * sizeOf(element))},
                 members);
    }
  } else if (const clang::RecordDecl* record = type->getAsRecordDecl();
             record != nullptr && record->getDefinition() != nullptr) {
    // The members of the system's types, such as a mutex, are of no interest.
    if (record->isUnion() || context_->getSourceManager().isInSystemHeader(record->getLocation())) {
      if (!whole.path.empty()) members.push_back({whole.path, whole.offset, ir::kOpaque});
      return;
    }
    for (const clang::FieldDecl* field : record->getDefinition()->fields()) {
      const std::string name = field->getName().empty() ? "" : "." + field->getNameAsString();
      if (!field->isBitField())
        addMembers(field->getType(), {whole.path + name, whole.offset + (bitOffsetOf(field) / 8)}, members);
    }
  } else if (!whole.path.empty() && typeOf(type).isBitVector()) {
    members.push_back({whole.path, whole.offset, typeOf(type)});
  }
}

void UnitLowering::addParts(const Initialisation& whole, std::vector<Initialisation>& parts) const {
  if (whole.value == nullptr || isa<clang::ImplicitValueInitExpr, clang::NoInitExpr>(whole.value)) return;
  const auto with = [&](const clang::Expr* value) {
    return Initialisation{whole.offset, whole.type, value, whole.field};
  };
  if (const auto* update = dyn_cast<clang::DesignatedInitUpdateExpr>(whole.value)) {
    addParts(with(update->getBase()), parts);
    addParts(with(update->getUpdater()), parts);
    return;
  }
  const auto* list = dyn_cast<clang::InitListExpr>(whole.value->IgnoreParens());
  const QualType type = whole.type.getAtomicUnqualifiedType();
  if (list == nullptr || type->isVectorType() || type->isAnyComplexType()) {
    parts.push_back(whole);
  } else if (list->getNumInits() > 0 &&
             (list->isStringLiteralInit() || !isAggregate(type) || list->isTransparent())) {
    addParts(with(list->getInit(0)), parts);
  } else if (const clang::ArrayType* array = context_->getAsArrayType(type)) {
    const QualType element = array->getElementType();
    for (unsigned index = 0; index < list->getNumInits(); ++index) {
      addParts({whole.offset + (index * sizeOf(element)), element, list->getInit(index), whole.field}, parts);
    }
  } else if (const clang::RecordDecl* record = type->getAsRecordDecl()) {
    unsigned index = 0;
    for (const clang::FieldDecl* field : record->getDefinition()->fields()) {
      if (field->isUnnamedBitField() || (record->isUnion() && field != list->getInitializedFieldInUnion()))
        continue;
      if (index == list->getNumInits()) break;
      addParts({whole.offset + (bitOffsetOf(field) / 8), field->getType(), list->getInit(index++), field},
               parts);
    }
  }
}

std::vector<Initialisation> UnitLowering::partsOf(QualType type, const clang::Expr* initialiser) const {
  std::vector<Initialisation> parts;
  addParts({0, type, initialiser}, parts);
  return parts;
}

ir::FunctionId UnitLowering::function(const clang::FunctionDecl* declaration) {
  if (const ir::FunctionId known = functions_.lookup(declaration->getCanonicalDecl())) return known;
  const ir::FunctionId id = builder_.declareFunction(source::originalName(declaration->getName()));
  functions_[declaration->getCanonicalDecl()] = id;
  const clang::FunctionDecl* latest = declaration->getMostRecentDecl();
  ir::Function& function = unit_->program.functions[id];
  unit_->program.variables[function.code].symbol = outline_.symbol(declaration);
  function.signature = records_.signatureOf(latest->getType());
  function.noReturn = latest->isNoReturn();
  function.constructor = latest->hasAttr<clang::ConstructorAttr>();
  function.destructor = latest->hasAttr<clang::DestructorAttr>();
  const clang::FunctionDecl* definition = nullptr;
  if (declaration->hasBody(definition)) {
    function.onlyForInlining = definition->isInlined() && definition->isGlobal() &&
                               !definition->isInlineDefinitionExternallyVisible();
    function.weak = latest->isWeak() || function.onlyForInlining;
    function.wraps = context_->getLangOpts().isSignedOverflowDefined() || asksToWrap_;
    function.markedAsHandler = isMarkedAsHandler(definition);
    pending_.push_back(definition);
  } else if (const clang::AliasAttr* alias = aliasOf(latest)) {
    addAlias(id, alias->getAliasee());
  } else if (latest->hasAttr<clang::IFuncAttr>()) {
    leaveToLinker(declaration);
  }
  return id;
}

void UnitLowering::addAlias(ir::FunctionId alias, llvm::StringRef target) {
  for (const clang::ValueDecl* named : namedInAssembly(*context_, target)) {
    if (!isa<clang::FunctionDecl>(named)) continue;
    const VariableId aliasee = addressable(named);
    unit_->aliases.emplace_back(unit_->program.functions[alias].code, aliasee);
    unit_->program.source.symbols[unit_->program.variables[aliasee].symbol].pinned = true;
  }
}

VariableId UnitLowering::global(const clang::VarDecl* declaration) {
  if (const VariableId known = globals_.lookup(declaration->getCanonicalDecl())) return known;
  const clang::VarDecl* latest = declaration->getMostRecentDecl();
  if (const clang::AliasAttr* alias = aliasOf(latest)) {
    for (const clang::ValueDecl* named : namedInAssembly(*context_, alias->getAliasee())) {
      if (!isa<clang::VarDecl>(named) || named->hasAttr<clang::AliasAttr>()) continue;
      const VariableId target = addressable(named);
      unit_->program.source.symbols[unit_->program.variables[target].symbol].pinned = true;
      const ir::Variable other{
          .storage = Storage::Global, .symbol = outline_.symbol(declaration), .defined = false};
      unit_->aliases.emplace_back(unit_->program.variables.add(other), target);
      return globals_[declaration->getCanonicalDecl()] = target;
    }
  }
  if (declaration->getName().starts_with("__start_")) leaveToLinker(declaration);
  const QualType type = latest->getType();
  const clang::RecordDecl* record = type->getAsRecordDecl();
  const bool perThread =
      latest->getTLSKind() != clang::VarDecl::TLS_None && context_->getLangOpts().OpenMP == 0;
  return globals_[declaration->getCanonicalDecl()] = unit_->program.variables.add(
             {.name = source::originalName(declaration->getName()),
              .storage = perThread ? Storage::ThreadLocal : Storage::Global,
              .type = typeOf(type),
              .size = record != nullptr && record->hasFlexibleArrayMember() ? 0 : sizeOf(type),
              .symbol = outline_.symbol(declaration),
              .records = recordsIn(type),
              .record = records_.recordOf(type),
              .defined = false,
              .readOnly =
                  type.isConstant(*context_) && !context_->getBaseElementType(type).isVolatileQualified()});
}

VariableId UnitLowering::addressable(const clang::ValueDecl* declaration) {
  if (const auto* variable = dyn_cast<clang::VarDecl>(declaration)) return global(variable);
  const ir::FunctionId id = function(clang::cast<clang::FunctionDecl>(declaration));
  return unit_->program.functions[id].code;
}

VariableId UnitLowering::literal(const clang::Expr* expression) {
  const clang::Expr* initialiser = withoutLiteralWrapper(expression);
  const auto* function = executable_ ? dyn_cast<clang::PredefinedExpr>(expression) : nullptr;
  const auto* string =
      function != nullptr ? function->getFunctionName() : dyn_cast<clang::StringLiteral>(expression);
  const VariableId id = builder_.addVariable(initialiser != nullptr ? Storage::Global : Storage::Literal,
                                             string != nullptr ? '"' + string->getBytes().str() + '"' : "",
                                             sizeOf(expression->getType()));
  if (initialiser != nullptr) initialise(id, expression->getType(), initialiser);
  return id;
}

VariableId UnitLowering::state(const std::string& name) {
  const auto [entry, isNew] = states_.try_emplace(name);
  if (isNew) entry->second = builder_.addVariable(Storage::Library, name);
  return entry->second;
}

void UnitLowering::initialise(const clang::VarDecl* declaration, source::StatementId statement) {
  const VariableId id = global(declaration);
  if ((unit_->program.variables[id].defined && !declaration->hasInit()) ||
      declaration->hasAttr<clang::AliasAttr>())
    return;
  unit_->program.variables[id].defined = true;
  unit_->program.variables[id].weak = declaration->getMostRecentDecl()->isWeak();
  unit_->program.variables[id].statement = statement;
  addMembers(declaration->getType(), {}, unit_->program.variables[id].members);
  if (declaration->hasInit() && unit_->program.variables[id].initial.empty()) {
    initialise(id, declaration->getType(), declaration->getInit());
  }
  if (const auto* section = declaration->getAttr<clang::SectionAttr>()) {
    // The runtime need not initialise such a section, as with `.noinit`.
    unit_->program.variables[id].partlyKnown |= !executable_ || section->getName().contains("noinit");
    runFromSection(id, section->getName());
  }
}

void UnitLowering::runFromSection(VariableId table, llvm::StringRef section) {
  for (const ir::InitialValue& entry : unit_->program.variables[table].initial) {
    const ir::FunctionId id = unit_->program.functionAt(entry.value);
    if (!id) continue;
    unit_->program.functions[id].constructor |=
        section.contains("init_array") || section.starts_with(".ctors");
    unit_->program.functions[id].destructor |=
        section.starts_with(".fini_array") || section.starts_with(".dtors");
  }
}

void UnitLowering::leaveToLinker(const clang::NamedDecl* declaration) const {
  unit_->program.assumptions.push_back(
      {{}, "the linker decides what " + declaration->getNameAsString() + " is, and that is not followed"});
}

std::vector<ir::InitialValue> UnitLowering::bytesOfBitField(const Initialisation& part,
                                                            std::map<std::int64_t, std::uint8_t>& bytes) {
  const unsigned width = part.field->getBitWidthValue(*context_);
  const llvm::APSInt number = part.value->EvaluateKnownConstInt(*context_).extOrTrunc(width);
  const std::int64_t first = (8 * part.offset) + (bitOffsetOf(part.field) % 8);
  for (unsigned bit = 0; bit < width; ++bit)
    bytes[(first + bit) / 8] |= unsigned{number[bit]} << static_cast<unsigned>((first + bit) % 8);
  std::vector<ir::InitialValue> values;
  for (std::int64_t at = first / 8; at * 8 < first + width; ++at)
    values.push_back({at, builder_.constant({ir::Type::Unsigned, 8}, bytes[at])});
  return values;
}

void UnitLowering::initialise(VariableId variable, QualType type, const clang::Expr* initialiser) {
  std::vector<ir::InitialValue> values;
  bool partlyKnown = false;
  records_.noteConversionsIn(initialiser);
  const auto addValue = [&](std::int64_t offset, ExprId value, ir::FieldId field = {}) {
    const auto number = unit_->program.constantOf(value);
    if (!value || (number && values.size() >= kMostInitialNumbers && !executable_)) {
      partlyKnown = true;
    } else if (number != 0 || executable_) {
      values.push_back({offset, value, field});
    }
  };
  std::vector<Initialisation> parts = partsOf(type, initialiser);
  // A designator may override part of an earlier initialiser, also with a zero, which is not listed.
  const auto mayOverride = [&](std::size_t index) {
    const Initialisation& before = parts[index - 1];
    return parts[index].offset < before.offset + sizeOf(before.type) && !parts[index].isBitField();
  };
  for (std::size_t index = 1; index < parts.size() && !executable_; ++index)
    partlyKnown |= mayOverride(index);
  std::map<std::int64_t, std::uint8_t> bytes;
  for (std::size_t next = 0; next < parts.size(); ++next) {
    const Initialisation part = parts[next];
    const auto* string = dyn_cast<clang::StringLiteral>(part.value->IgnoreParens());
    if (!part.isBitField() && !isAggregate(part.type)) {
      addValue(part.offset, evaluate(part.value, part.type),
               part.field != nullptr ? records_.fieldOf(part.field) : ir::FieldId());
    } else if (part.isBitField() && executable_ && part.value->isEvaluatable(*context_)) {
      llvm::append_range(values, bytesOfBitField(part, bytes));
    } else if (string != nullptr && (string->getLength() < kMostInitialNumbers || executable_)) {
      const ir::Type unit = typeOf(context_->getBaseElementType(part.type));
      // A string that is too long for its array is cut.
      const std::int64_t room = sizeOf(part.type) / string->getCharByteWidth();
      for (unsigned index = 0; index < string->getLength() && (room == 0 || index < room); ++index) {
        addValue(part.offset + (std::int64_t{index} * string->getCharByteWidth()),
                 builder_.constant(unit, string->getCodeUnit(index)));
      }
    } else if (const clang::Expr* inner = withoutLiteralWrapper(part.value)) {
      addParts({part.offset, part.type, inner}, parts);
    } else {
      partlyKnown = true;
      const ExprId pointers = addressesIn(part.value);
      for (const ir::Leaf& leaf : leavesOf(part.type)) addValue(part.offset + leaf.offset, pointers);
    }
  }
  unit_->program.variables[variable].initial = std::move(values);
  unit_->program.variables[variable].partlyKnown = partlyKnown;
}

ExprId UnitLowering::evaluate(const clang::Expr* constant, QualType type) {
  const ir::Type target = typeOf(type);
  clang::Expr::EvalResult result;
  if (target == ir::kOpaque || !constant->EvaluateAsRValue(result, *context_)) return addressesIn(constant);
  const clang::APValue& value = result.Val;
  if (value.isInt()) return builder_.constant(target, value.getInt().extOrTrunc(64).getSExtValue());
  if (value.isFloat())
    return builder_.constant(target, std::bit_cast<std::int64_t>(value.getFloat().convertToDouble()));
  if (!value.isLValue()) return addressesIn(constant);
  const std::int64_t offset = value.getLValueOffset().getQuantity();
  if (!value.getLValueBase()) return builder_.constant(target, offset);
  const auto* named = value.getLValueBase().dyn_cast<const clang::ValueDecl*>();
  const auto* unnamed = value.getLValueBase().dyn_cast<const clang::Expr*>();
  if (named == nullptr && (unnamed == nullptr || isa<clang::AddrLabelExpr>(unnamed))) return {};
  const VariableId base = named != nullptr ? addressable(named) : literal(unnamed);
  return builder_.cast(target, builder_.offset(builder_.address(base), offset));
}

/// Over-approximates a constant that Clang cannot fold to a number or an address: a pointer to anything that
/// can be reached from the globals and functions it names. None if it names none.
ExprId UnitLowering::addressesIn(const clang::Stmt* constant) {
  if (const auto* use = dyn_cast<clang::DeclRefExpr>(constant)) {
    const auto* variable = dyn_cast<clang::VarDecl>(use->getDecl());
    if (isa<clang::EnumConstantDecl>(use->getDecl()) || (variable != nullptr && variable->hasLocalStorage()))
      return {};
    return builder_.make(ir::Op::Reachable, unit_->program.pointerType(),
                         {builder_.address(addressable(use->getDecl()))});
  }
  ExprId all;
  for (const clang::Stmt* child : constant->children()) {
    if (child != nullptr) all = builder_.either(all, addressesIn(child));
  }
  return all;
}

}  // namespace weft::frontend
