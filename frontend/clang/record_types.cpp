#include "frontend/clang/record_types.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/Builtins.h>
#include <clang/Basic/SourceManager.h>
#include <fmt/format.h>
#include <llvm/Support/xxhash.h>

#include "frontend/clang/least_values.h"
#include "frontend/clang/lowering.h"

namespace weft::frontend {

using clang::dyn_cast;
using clang::QualType;
using ir::FieldId;
using ir::RecordId;

namespace {

/// What a pointer leads to in the end, through any further pointers and arrays. Null for a null type.
const clang::Type* endOf(QualType type) {
  if (type.isNull()) return nullptr;
  const clang::Type* end = type.getAtomicUnqualifiedType().getCanonicalType().getTypePtr();
  while (end->isPointerType() || end->isArrayType()) end = end->getPointeeOrArrayElementType();
  return end->getCanonicalTypeUnqualified().getTypePtr();
}

const clang::RecordDecl* recordBehind(const clang::Expr* pointer) {
  const QualType type = pointer->getType();
  return type->isPointerType() || type->isArrayType()
             ? type->getPointeeOrArrayElementType()->getAsRecordDecl()
             : nullptr;
}

/// Whether a pointer is `header + 1`, which is the usual way to reach what follows a struct.
bool isPastHeader(const clang::Expr* pointer, const clang::ASTContext& context) {
  const auto* sum = dyn_cast<clang::BinaryOperator>(pointer);
  if (sum == nullptr || sum->getOpcode() != clang::BO_Add || !sum->getLHS()->getType()->isPointerType() ||
      sum->getLHS()->IgnoreParenImpCasts()->getType()->isArrayType())
    return false;
  const auto steps = sum->getRHS()->getIntegerConstantExpr(context);
  return steps && *steps == 1;
}

/// Whether a type is a pointer to a pointer.
bool isIndirect(QualType type) { return type->isPointerType() && type->getPointeeType()->isPointerType(); }

/// Whether a call only reads or clears the bytes that its arguments point to, and keeps none of them.
bool forgetsPointers(const clang::CallExpr* call) {
  constexpr std::array kForgetful{clang::Builtin::BIfree,   clang::Builtin::BImemset,
                                  clang::Builtin::BImemcmp, clang::Builtin::BIbzero,
                                  clang::Builtin::BIprintf, clang::Builtin::BIfprintf};
  return contains(kForgetful, call->getBuiltinCallee());
}

/// Whether a call is of the system's library, which takes no `void *` for a struct of the program.
bool callsSystem(const clang::CallExpr* call, const clang::ASTContext& context) {
  const clang::FunctionDecl* callee = call->getDirectCallee();
  return callee != nullptr &&
         (callee->getBuiltinID() != 0 || context.getSourceManager().isInSystemHeader(callee->getLocation()));
}

// The recursion below is bounded by the nesting of types.
bool holdsFunctions(const clang::RecordDecl* record) {
  return record != nullptr && record->getDefinition() != nullptr &&
         llvm::any_of(record->getDefinition()->fields(), [](const clang::FieldDecl* field) {
           return endOf(field->getType())->isFunctionType() ||
                  holdsFunctions(field->getType()->getBaseElementTypeUnsafe()->getAsRecordDecl());
         });
}

bool holdsRecord(const ir::Types& types, RecordId outer, RecordId inner) {
  for (const FieldId id : types.records[outer].fields) {
    if (types.fields[id].record && holdsRecord(types, types.fields[id].record, inner)) return true;
  }
  return outer == inner;
}

/// The bytes of a record that come before all that may be the storage of another type.
std::int64_t bytesBeforeStorage(const ir::Types& types, RecordId record) {
  if (types.records[record].isUnion || types.records[record].mayAlias) return 0;
  for (const FieldId id : types.records[record].fields) {
    const ir::Field& field = types.fields[id];
    const bool isOverlay = field.record && types.records[field.record].isUnion;
    if (field.isArray) return field.offset;
    if (!field.record || (isOverlay && field.size <= std::int64_t{sizeof(void*)})) continue;
    if (const std::int64_t inner = bytesBeforeStorage(types, field.record); inner < field.size)
      return field.offset + inner;
  }
  return types.records[record].size;
}

/// Whether a member holds or points to a function, or to a table of them.
bool leadsToFunctions(const clang::FieldDecl* field) {
  const clang::Type* end = endOf(field->getType());
  return end->isFunctionType() || holdsFunctions(end->getAsRecordDecl());
}

/// `pointer` without the casts and offsets that are applied to it.
const clang::Expr* baseOf(const clang::Expr* pointer) {
  for (;;) {
    pointer = pointer->IgnoreParenCasts();
    const auto* sum = dyn_cast<clang::BinaryOperator>(pointer);
    if (sum == nullptr || !sum->isAdditiveOp() || !sum->getLHS()->getType()->isPointerType()) return pointer;
    pointer = sum->getLHS();
  }
}

/// Whether a cast of `source` to `target *` may lay it over an array of numbers, or over a list's head.
bool mayCoverScalars(const clang::Expr* source, const clang::RecordDecl* target) {
  const QualType type = baseOf(source)->getType();
  if (!type->isPointerType()) return false;
  const QualType pointee = type->getPointeeType();
  const auto* sum = dyn_cast<clang::BinaryOperator>(source);
  if (pointee->isVoidType()) return sum != nullptr && sum->getOpcode() == clang::BO_Sub;
  return pointee->isPointerType() ? endOf(pointee)->getAsRecordDecl() == target
                                  : pointee->isArithmeticType() && !pointee->isCharType();
}

}  // namespace

ir::Types& RecordTypes::types() const { return unit_->unit().program.types; }

// The recursion below is bounded by the nesting of types.
RecordId RecordTypes::recordOf(QualType type) {
  const clang::RecordDecl* record =
      unit_->context().getBaseElementType(type).getAtomicUnqualifiedType()->getAsRecordDecl();
  const clang::RecordDecl* definition = record != nullptr ? record->getDefinition() : nullptr;
  if (definition == nullptr) return {};
  if (const RecordId known = records_.lookup(definition)) return known;
  const RecordId added = addRecord(definition);
  return records_[definition] = added;
}

RecordId RecordTypes::addRecord(const clang::RecordDecl* definition) {
  clang::ASTContext& context = unit_->context();
  std::vector<ir::Field> fields;
  std::vector<std::pair<const clang::FieldDecl*, std::size_t>> positions;
  bool inBitFields = false;
  for (const clang::FieldDecl* field : definition->fields()) {
    const std::int64_t bit = unit_->bitOffsetOf(field);
    const std::int64_t width = field->isBitField() ? field->getBitWidthValue(context) : 0;
    const bool continues = std::exchange(inBitFields, width > 0) && width > 0;
    if (field->isBitField() && width == 0) continue;
    if (!continues) fields.push_back({.name = field->getNameAsString(), .offset = bit / 8});
    positions.emplace_back(field, fields.size() - 1);
    ir::Field& it = fields.back();
    if (width > 0) {
      it.size = it.elementSize = std::max(it.size, ((bit + width + 7) / 8) - it.offset);
      continue;
    }
    const QualType element = context.getBaseElementType(field->getType());
    it.size = unit_->sizeOf(field->getType());
    it.elementSize = unit_->sizeOf(element);
    it.record = recordOf(element);
    it.type = unit_->typeOf(element);
    it.pointee = pointeeOf(element);
    if (element->isPointerType() && !endOf(element)->isVoidType() &&
        !element->getPointeeType()->isRecordType())
      it.pointee = ir::pointeeOfScalar(static_cast<std::uint8_t>(unit_->sizeOf(element->getPointeeType())),
                                       isIndirect(element));
    it.isArray = field->getType()->isArrayType();
  }
  const clang::TypedefNameDecl* alias = definition->getTypedefNameForAnonDecl();
  // A packed struct of one member is the usual way to read a number from unaligned bytes.
  const bool unaligned = fields.size() == 1 && (definition->hasAttr<clang::PackedAttr>() ||
                                                definition->field_begin()->hasAttr<clang::PackedAttr>());
  ir::Record record{.name = source::originalName(alias != nullptr ? alias->getName() : definition->getName()),
                    .size = unit_->sizeOf(context.getRecordType(definition)),
                    .fields = {types().fields.size(), types().fields.size() + fields.size()},
                    .isUnion = definition->isUnion(),
                    .mayAlias = unaligned || definition->hasAttr<clang::MayAliasAttr>() ||
                                (alias != nullptr && alias->hasAttr<clang::MayAliasAttr>())};
  std::string text = fmt::format("{} {} {} {}", record.name, record.size, record.isUnion, record.mayAlias);
  for (ir::Field& field : fields) {
    text += fmt::format(";{} {} {} {} {} {} {}", field.name, field.offset, field.size, field.elementSize,
                        field.pointee, field.isArray,
                        field.record ? types().records[field.record].identity : field.type.kind);
    field.parent = RecordId(types().records.size());
    types().fields.add(std::move(field));
  }
  record.identity = llvm::xxh3_64bits(text);
  if (record.name.empty()) record.name = fmt::format("<{:x}>", record.identity);
  for (const auto& [field, position] : positions) {
    fields_[field] = record.fields[position];
    if (record.isUnion && (field->getType()->isPointerType() || leadsToFunctions(field)))
      pendingExposures_.push_back(field->getType());
  }
  return types().records.add(std::move(record));
}

std::string RecordTypes::nameOf(const clang::RecordDecl* record) {
  if (!record->getName().empty()) return source::originalName(record->getName());
  const RecordId id = recordOf(unit_->context().getRecordType(record));
  return id ? types().records[id].name : "";
}

/// A record with no tag goes by its `typedef`, since lowering it here could recur for ever.
ir::Pointee RecordTypes::pointeeOf(QualType type) {
  const clang::RecordDecl* record =
      type->isPointerType() ? type->getPointeeType()->getAsRecordDecl() : nullptr;
  if (record == nullptr || record->hasAttr<clang::MayAliasAttr>()) return 0;
  const clang::TypedefNameDecl* alias = record->getTypedefNameForAnonDecl();
  const std::string name = source::originalName(alias != nullptr ? alias->getName() : record->getName());
  return name.empty() ? 0 : ir::pointeeNamed(name);
}

FieldId RecordTypes::fieldOf(const clang::FieldDecl* field) {
  recordOf(unit_->context().getRecordType(field->getParent()));
  return fields_.lookup(field);
}

FieldId RecordTypes::fieldOf(const clang::Expr* lvalue) {
  lvalue = lvalue->IgnoreParens();
  while (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(lvalue)) {
    lvalue = subscript->getBase()->IgnoreParenImpCasts();
    if (!lvalue->getType()->isArrayType()) return {};
  }
  const auto* access = dyn_cast<clang::MemberExpr>(lvalue);
  return access != nullptr ? fieldOf(clang::cast<clang::FieldDecl>(access->getMemberDecl())) : FieldId();
}

/// Only what callers rely on counts: which struct a pointer leads to, and the width of a number.
ir::Signature RecordTypes::signatureOf(QualType type) {
  const auto* prototype = endOf(type)->getAs<clang::FunctionProtoType>();
  if (prototype == nullptr || prototype->isVariadic()) return 0;
  std::string text;
  for (const QualType parameter : prototype->param_types()) {
    const clang::RecordDecl* record = endOf(parameter)->getAsRecordDecl();
    if (record != nullptr && record->hasAttr<clang::TransparentUnionAttr>()) return 0;
    text += fmt::format("{}{}{};", parameter->isPointerType() ? "*" : "",
                        record != nullptr ? nameOf(record) : "", unit_->sizeOf(parameter));
  }
  return llvm::xxh3_64bits(text) | 1U;
}

std::int64_t RecordTypes::headerBefore(const clang::CastExpr* cast) {
  const auto* sum = dyn_cast<clang::BinaryOperator>(cast->getSubExpr()->IgnoreParens());
  if (sum == nullptr || sum->getOpcode() != clang::BO_Add || !sum->getLHS()->getType()->isPointerType() ||
      recordBehind(cast) == nullptr || !types().strictAliasing ||
      sum->getRHS()->isIntegerConstantExpr(unit_->context()))
    return 0;
  const clang::Expr* start = sum->getLHS()->IgnoreParenCasts();
  const RecordId header =
      start->getType()->isPointerType() ? recordOf(start->getType()->getPointeeType()) : RecordId();
  const RecordId payload = recordOf(cast->getType()->getPointeeType());
  if (!header || !payload || types().records[payload].mayAlias || holdsRecord(types(), header, payload) ||
      holdsRecord(types(), payload, header))
    return 0;
  const std::int64_t size = bytesBeforeStorage(types(), header);
  return size > 0 && isAtLeast(sum->getRHS(), size, unit_->context()) ? size : 0;
}

void RecordTypes::noteConversionsIn(const clang::Stmt* code) {
  llvm::DenseSet<const clang::Stmt*> forSystem;
  for (std::vector<const clang::Stmt*> open{code}; !open.empty();) {
    const clang::Stmt* next = pop(open);
    if (next == nullptr) continue;
    if (const auto* cast = dyn_cast<clang::CastExpr>(next)) {
      noteCast(cast);
      if (cast->getCastKind() == clang::CK_BitCast && !forSystem.contains(cast->IgnoreParenCasts()) &&
          cast->getType()->isVoidPointerType())
        noteStorage(cast);
    }
    const auto* call = dyn_cast<clang::CallExpr>(next);
    if (call != nullptr && callsSystem(call, unit_->context())) {
      for (const clang::Expr* argument : call->arguments()) forSystem.insert(argument->IgnoreParenCasts());
    }
    if (call == nullptr) {
      llvm::append_range(open, next->children());
    } else if (forgetsPointers(call)) {
      for (const clang::Expr* argument : call->arguments()) open.push_back(argument->IgnoreParenCasts());
    } else {
      llvm::append_range(open, next->children());
      const auto* prototype = endOf(call->getCallee()->getType())->getAs<clang::FunctionProtoType>();
      for (unsigned index = prototype != nullptr ? prototype->getNumParams() : 0; index < call->getNumArgs();
           ++index) {
        if (call->getArg(index)->getType()->isPointerType()) noteExposure(call->getArg(index)->getType());
      }
    }
  }
  while (!pendingExposures_.empty()) noteExposure(pop(pendingExposures_));
}

void RecordTypes::noteCast(const clang::CastExpr* cast) {
  const clang::CastKind kind = cast->getCastKind();
  if (kind != clang::CK_BitCast && kind != clang::CK_PointerToIntegral && kind != clang::CK_IntegralToPointer)
    return;
  // A chain of casts, as through `void *`, relates its two ends.
  const clang::Expr* source = cast->getSubExpr()->IgnoreParenCasts();
  // Neither of these lays one record over another.
  const bool toPointers = recordBehind(source) != nullptr && isIndirect(cast->getType());
  if (toPointers || (isPastHeader(source, unit_->context()) && recordBehind(cast) != nullptr)) {
    noteExposure(source->getType());
  } else if (!source->getType()->isRecordType()) {
    noteConversion(source->getType(), cast->getType());
  }
  const clang::RecordDecl* target = recordBehind(cast);
  if (target == nullptr) return;
  noteOverlay(source, target);
  if (mayCoverScalars(source, target)) types().conversions.push_back({"", nameOf(target), true});
  if (llvm::isa<clang::BinaryOperator>(source)) noteStorage(source);
}

void RecordTypes::noteConversion(QualType from, QualType to) {
  const clang::Type* source = endOf(from);
  const clang::Type* target = endOf(to);
  if (source == target || !noted_.insert({source, target}).second) return;
  const bool toFunction = target != nullptr && target->isFunctionType();
  if (source->isFunctionType()) {
    types().signatureConversions.emplace_back(signatureOf(from), toFunction ? signatureOf(to) : 0);
    // A function may be stored through the converted pointer, and called through the original.
    if (toFunction && isIndirect(to)) pendingExposures_.push_back(to);
  } else if (const clang::RecordDecl* record = source->getAsRecordDecl()) {
    const clang::RecordDecl* other = target != nullptr ? target->getAsRecordDecl() : nullptr;
    types().conversions.push_back({nameOf(record), other != nullptr ? nameOf(other) : ""});
    exposeFunctionsOf(record);
    if (other != nullptr) exposeFunctionsOf(other);
  }
}

/// That includes the tables of functions that it holds or points to, as a derived class has its own.
void RecordTypes::exposeFunctionsOf(const clang::RecordDecl* record) {
  if (record->getDefinition() == nullptr) return;
  for (const clang::FieldDecl* field : record->getDefinition()->fields()) {
    if (leadsToFunctions(field)) pendingExposures_.push_back(field->getType());
  }
}

/// Notes a pointer into a member array that becomes `void *`, as the payload after a header does.
void RecordTypes::noteStorage(const clang::Expr* source) {
  const clang::Expr* lvalue = baseOf(source);
  if (const auto* address = dyn_cast<clang::UnaryOperator>(lvalue);
      address != nullptr && address->getOpcode() == clang::UO_AddrOf) {
    lvalue = address->getSubExpr();
  } else if (!lvalue->getType()->isArrayType()) {
    return;
  }
  const FieldId member = fieldOf(lvalue);
  if (!member) return;
  const ir::Field& field = types().fields[member];
  if (field.isNumbers()) types().conversions.push_back({types().records[field.parent].name, "", true});
}

/// Notes a cast that lays `target` over the inside of a record: of the address of a member of another type,
/// or of a record's address plus a constant.
void RecordTypes::noteOverlay(const clang::Expr* source, const clang::RecordDecl* target) {
  const clang::RecordDecl* under = nullptr;
  const auto* address = dyn_cast<clang::UnaryOperator>(source);
  const auto* sum = dyn_cast<clang::BinaryOperator>(source);
  if (sum != nullptr && sum->isAdditiveOp() && sum->getLHS()->getType()->isPointerType()) {
    under = recordBehind(sum->getLHS()->IgnoreParenCasts());
    const auto steps = sum->getRHS()->getIntegerConstantExpr(unit_->context());
    if (under == nullptr || !steps || under == recordBehind(sum)) return;
    const std::int64_t bytes =
        steps->extOrTrunc(32).getSExtValue() * (sum->getOpcode() == clang::BO_Sub ? -1 : 1);
    const auto sizeOf = [&](const clang::RecordDecl* it) {
      return unit_->sizeOf(unit_->context().getRecordType(it));
    };
    if (bytes >= sizeOf(under) || -bytes >= sizeOf(target)) return;
  } else if (source->getType()->isArrayType() ||
             (address != nullptr && address->getOpcode() == clang::UO_AddrOf)) {
    const clang::Expr* lvalue = source->getType()->isArrayType() ? source : address->getSubExpr();
    const FieldId member = fieldOf(lvalue);
    if (!member || types().fields[member].isBytes() || recordBehind(source) == target) return;
    const std::string name = nameOf(target);
    types().conversions.push_back({types().records[types().fields[member].parent].name, name, true});
  }
  if (under != nullptr) types().conversions.push_back({nameOf(under), nameOf(target), true});
}

}  // namespace weft::frontend
