// Explores every interleaving of a small C program, under sequential consistency.
//
// The program is compiled with gcc's thread instrumentation and linked against this folder, which supplies
// the hooks and the library's functions (renamed with the prefix mc_). Prints one line for each distinct end
// of a run, "ENDING: observed values", then whether a thread can hang and the number of states. x86-64 only.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "races.h"

extern "C" {
extern char __start_mc_data[] __attribute__((weak)), __stop_mc_data[] __attribute__((weak));
extern char __start_mc_bss[] __attribute__((weak)), __stop_mc_bss[] __attribute__((weak));
int mc_main(int, char**);
void mc_exit(int);
}
asm(".text\n.globl switch_stack\nswitch_stack:\n"
    "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
    "mov %rsp, (%rdi); mov %rsi, %rsp\n"
    "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n");

using namespace explorer;

namespace {

sigjmp_buf on_crash;

bool enabled(int t) {
  const Thread& thread = threads[t];
  if (world.atomic_depth && world.atomic_owner != t) return false;
  switch (thread.wait) {
    case ready: return true;
    case until_zero: return *thread.watched == 0;
    case until_positive: return *thread.watched > 0;
    case until_not_negative: return *thread.watched >= 0;
    case until_differs: return *thread.watched != thread.seen;
    default: return false;
  }
}

// Calls `visit(address, size)` for each piece of the state; `world` first, as it sizes the rest.
template <class Visit>
void for_each_piece(Visit visit) {
  visit(reinterpret_cast<char*>(&world), sizeof world);
  visit(reinterpret_cast<char*>(threads), world.thread_count * sizeof(Thread));
  visit(device, kPageState);
  visit(views[0], kPageState);
  visit(__start_mc_data, __stop_mc_data - __start_mc_data);
  visit(__start_mc_bss, __stop_mc_bss - __start_mc_bss);
  visit(heap, world.heap_used);
  for (int t = 0; t < world.thread_count; ++t)
    if (threads[t].alive) visit(threads[t].sp, stacks[t] + kStack - threads[t].sp);
}
std::string save() {
  std::string state;
  for_each_piece([&](char* at, size_t size) {
    if (size) state.append(at, size);
  });
  return state;
}
void restore(const std::string& state) {
  const char* from = state.data();
  for_each_piece([&](char* at, size_t size) {
    if (size) std::memcpy(at, from, size), from += size;
  });
}
void step(int t, int picked) {
  current = t, choice = picked, blocks = 0;
  std::memset(self().sp - 2048, 0, 2048);  // what another run left there must not tell states apart
  if (sigsetjmp(on_crash, 0))
    world.ending = crash;
  else
    switch_stack(&scheduler_sp, self().sp);
}
std::string outcome(const char* ending) {
  std::string line = std::string(ending) + ":";
  for (int i = 0; i < world.observed; ++i)
    line += world.trace[i] == kError ? " error" : " " + std::to_string(world.trace[i]);
  return line;
}

struct Edge {
  int target, thread;
};
struct Node {
  const std::string* state;
  std::vector<Edge> edges;
  unsigned enabled = 0, can_finish = 0;  // a bit for each thread
};

// Whether some thread can get to where it will never finish, whatever the others do.
bool some_thread_hangs(std::vector<Node>& nodes) {
  for (bool changed = true; changed;) {
    changed = false;
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node)
      for (Edge edge : node->edges)
        if (nodes[edge.target].can_finish & ~node->can_finish)
          node->can_finish |= nodes[edge.target].can_finish, changed = true;
  }
  return std::ranges::any_of(nodes, [](const Node& node) { return node.can_finish != ~0u; });
}

// One node of each strongly connected component in which a weakly fair run can stay for ever.
std::vector<int> fair_cycles(const std::vector<Node>& nodes) {
  const int count = nodes.size();
  std::vector<int> order(count, -1), low(count), component(count, -1), open, found;
  std::vector<std::pair<int, size_t>> path;
  int clock = 0;
  auto enter = [&](int n) { order[n] = low[n] = clock++, open.push_back(n), path.push_back({n, 0}); };
  for (enter(0); !path.empty();) {
    auto [n, next] = path.back();
    if (next < nodes[n].edges.size()) {
      int m = nodes[n].edges[path.back().second++].target;
      if (order[m] < 0)
        enter(m);
      else if (component[m] < 0)
        low[n] = std::min(low[n], order[m]);
      continue;
    }
    path.pop_back();
    if (!path.empty()) low[path.back().first] = std::min(low[path.back().first], low[n]);
    if (low[n] != order[n]) continue;
    std::vector<int> members;
    do members.push_back(open.back()), component[open.back()] = n, open.pop_back();
    while (members.back() != n);
    unsigned stepped = 0, always_enabled = ~0u;
    for (int m : members) {
      always_enabled &= nodes[m].enabled;
      for (Edge edge : nodes[m].edges)
        if (component[edge.target] == n) stepped |= 1u << edge.thread;
    }
    if (stepped && !(always_enabled & ~stepped)) found.push_back(n);
  }
  return found;
}

void catch_crashes() {
  static char signal_stack[1 << 16];
  stack_t alternate{signal_stack, 0, sizeof signal_stack};
  sigaltstack(&alternate, nullptr);
  struct sigaction action{};
  action.sa_handler = [](int) { siglongjmp(on_crash, 1); };
  action.sa_flags = SA_ONSTACK | SA_NODEFER;
  for (int signal : {SIGSEGV, SIGFPE, SIGBUS, SIGILL}) sigaction(signal, &action, nullptr);
}

void map_pages() {
  auto map = [](uintptr_t at, int flags, int file) {
    void* page = mmap(reinterpret_cast<void*>(at), kPage, PROT_READ | PROT_WRITE, flags, file, 0);
    if (page == MAP_FAILED) std::perror("error: mmap"), std::exit(1);
    return static_cast<char*>(page);
  };
  device = map(kDevice, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1);
  const int file = memfd_create("file", 0);
  if (ftruncate(file, kPage)) std::perror("error: ftruncate"), std::exit(1);
  for (char*& view : views) view = map(0, MAP_SHARED, file);
}

}  // namespace

// Arguments: what to watch (observe, errors or races), and the most states to visit. For races, a line
// "race: ADDRESS" gives an address within the call of the hook of each access that races.
int main(int, char** argv) {
  const std::string watched = argv[1];
  watch = watched == "errors" ? Watch::errors : watched == "races" ? Watch::races : Watch::observations;
  const size_t most_states = std::atol(argv[2]);
  catch_crashes();
  map_pages();
  world.arguments[0] = std::strcpy(world.name, "program");
  spawn([](void*) -> void* { return mc_exit(mc_main(1, world.arguments)), nullptr; }, nullptr);

  std::unordered_map<std::string, int> ids;
  std::vector<Node> nodes;
  std::set<std::string> outcomes;
  auto intern = [&] {
    auto [entry, is_new] = ids.try_emplace(save(), nodes.size());
    if (is_new) nodes.push_back({&entry->first, {}});
    return entry->second;
  };
  intern();
  for (size_t n = 0; n < nodes.size(); ++n) {
    if (nodes.size() > most_states) return std::puts("too-large:"), 0;
    restore(*nodes[n].state);
    std::vector<std::pair<int, int>> moves;
    bool anyone_alive = false;
    nodes[n].can_finish = ~0u;
    for (int t = 0; t < world.thread_count; ++t) {
      if (threads[t].alive) anyone_alive = true, nodes[n].can_finish &= ~(1u << t);
      if (!enabled(t)) continue;
      nodes[n].enabled |= 1u << t;
      for (int c = 0; c < threads[t].choices; ++c) moves.push_back({t, c});
    }
    if (moves.empty()) outcomes.insert(outcome(anyone_alive ? "deadlock" : "exit"));
    for (auto [t, c] : moves) {
      restore(*nodes[n].state);
      step(t, c);
      static const char* const names[] = {"", "exit", "cut", "crash", "too-large"};
      if (world.ending != running) {
        nodes[n].can_finish |= world.ending == cut ? ~0u : 1u << t;
        outcomes.insert(outcome(names[world.ending]));
        continue;
      }
      int target = intern();
      nodes[n].edges.push_back({target, t});
    }
  }
  for (int n : fair_cycles(nodes)) restore(*nodes[n].state), outcomes.insert(outcome("diverge"));
  for (const std::string& line : outcomes) std::puts(line.c_str());
  for (const void* caller : racing) std::printf("race: %p\n", static_cast<const char*>(caller) - 1);
  std::printf("%s: %zu\n", some_thread_hangs(nodes) ? "hangs" : "finishes", nodes.size());
}
