// Drives bt_harness from a script of runs, and records every beat. The scoreboard is in Rust.
//
// Usage: PROGRAM SCRIPT RECORD SEED +mutant=N [VCD FIRST_CYCLE LAST_CYCLE]
// Both files are 32-bit words in this machine's byte order; simulator.rs writes SCRIPT and reads RECORD.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "Vharness.h"
#include "verilated.h"
#include "verilated_vcd_c.h"

namespace harness {

constexpr uint32_t MAX_LONG_STALL = 20000;  // cycles without a beat
constexpr uint32_t EVERY_STREAM = UINT32_MAX;

// A record is a tag, a cycle, and for an output its data. A stream's number is added to its tag.
enum Tag : uint32_t { OUTPUT = 0, INPUT = 32, FINISHED = 64, RESET, HUNG, OVERRAN, STOPPED, WITHDRAWN };

// A script is a HarnessConfig, its Sources and its Sinks. Then comes each Run, with its settings, a
// count and that many beats for each source, and the number of expected beats for each sink.
struct HarnessConfig {
  uint32_t sources, sinks, setting_words, reset_cycles;
  uint32_t patience;      // timeout: cycles without a beat that count as a hang
  uint32_t drain_cycles;  // idle cycles after the last beat, to catch extra ones
};

struct Source {
  uint32_t words, interval, pauses;
  uint32_t randomises_idle_data;  // between beats, which a block must ignore
};

struct Sink {
  enum Role : uint32_t { AWAITED, PROBE, FREE_RUNNING };
  uint32_t words, stalls, holds, role;
  uint32_t spare;  // more extra beats than this end the run
};

struct Run {
  uint32_t gap_percent, stall_percent, ready_awaits_valid;
  uint32_t long_stalls;        // times that ready stays low until nothing moves any more
  uint32_t only_stream;        // the one stream that stalls, inputs first; or EVERY_STREAM
  uint32_t reset_stream;       // whose beats time the reset
  uint32_t reset_after_beats;  // 0 for a run that goes to its end
  uint32_t reset_delay;
  uint32_t variant;  // the instance of the DUT, if there is one for each set of parameters
};

template <typename Item>
std::vector<Item> read(FILE* script, size_t count) {
  std::vector<Item> items(count);
  if (std::fread(items.data(), sizeof(Item), count, script) != count) std::exit(2);
  return items;
}

struct Input : Source {
  std::vector<uint32_t> beats;
  size_t sent_words = 0;
  uint32_t wait = 0;
  bool is_offered = false;
  bool is_done() const { return sent_words == beats.size(); }
};

struct Output : Sink {
  uint64_t due = 0, count = 0;
  std::vector<uint32_t> waiting;  // a beat that ready has not taken
};

class Testbench {
 public:
  Testbench(VerilatedContext& context, FILE* script, FILE* record, uint32_t seed)
      : context_(context), top_(&context), script_(script), record_(record), random_(seed),
        config_(read<HarnessConfig>(script, 1)[0]),
        sources_(read<Source>(script, config_.sources)),
        sinks_(read<Sink>(script, config_.sinks)) {}

  void dump(const char* path, uint32_t first, uint32_t last) {
#if BT_TRACES
    top_.trace(&vcd_, 99);
#endif
    vcd_.open(path);
    first_dumped_ = first;
    last_dumped_ = last;
  }

  bool dump_is_complete() const { return cycle_ > last_dumped_; }

  void play(const Run& run) {
    inputs_.clear();
    outputs_.clear();
    top_.variant = run.variant;
    std::copy_n(read<uint32_t>(script_, config_.setting_words).data(), config_.setting_words, &top_.settings[0]);
    for (const Source& source : sources_) {
      const size_t beats = read<uint32_t>(script_, 1)[0];
      inputs_.push_back({source, read<uint32_t>(script_, beats * source.words)});
    }
    for (const Sink& sink : sinks_) outputs_.push_back({sink, read<uint32_t>(script_, 1)[0]});
    if (context_.gotFinish()) return note(STOPPED);
    reset();
    note(play_to_end(run));
  }

 private:
  void reset() {
    top_.rst_n = top_.in_valid = top_.out_ready = 0;
    context_.assertOn(false);  // registers start random
    for (uint32_t n = 0; n < config_.reset_cycles; n++) set_clock(0), set_clock(1);
    context_.assertOn(true);
    top_.rst_n = 1;
  }

  Tag play_to_end(const Run& run) {
    uint32_t idle = 0, reset_delay = run.reset_delay, long_stalls = 0;
    for (beats_ = 0;;) {
      if (context_.gotFinish() || dump_is_complete()) return STOPPED;
      if (run.reset_after_beats && moved(run.reset_stream) >= run.reset_after_beats && reset_delay-- == 0)
        return RESET;
      if (idle >= config_.drain_cycles && is_complete()) return FINISHED;
      if (idle > config_.patience && !is_complete()) return HUNG;

      // The long stalls are spread evenly over the output.
      const bool in_long_stall = std::any_of(outputs_.begin(), outputs_.end(), [&](const Output& it) {
        return it.stalls && long_stalls < run.long_stalls &&
               it.count * run.long_stalls >= it.due * long_stalls;
      });
      if (in_long_stall && idle >= std::min(config_.patience, MAX_LONG_STALL)) long_stalls++, idle = 0;

      drive(run, in_long_stall);
      set_clock(0);
      const uint32_t beats_before = beats_;
      note_inputs();
      if (const Tag ending = note_outputs()) return ending;
      idle = beats_ == beats_before ? idle + 1 : 0;
      set_clock(1);
    }
  }

  uint64_t moved(size_t stream) const {
    if (stream >= inputs_.size()) return outputs_[stream - inputs_.size()].count;
    return inputs_[stream].sent_words / inputs_[stream].words;
  }

  static bool may_stall(const Run& run, size_t stream) {
    return run.only_stream == EVERY_STREAM || run.only_stream == stream;
  }

  bool is_complete() const {
    const auto is_awaited = [](const Output& it) { return it.role == Sink::AWAITED && it.count < it.due; };
    return std::all_of(inputs_.begin(), inputs_.end(), [](const Input& it) { return it.is_done(); }) &&
           std::none_of(outputs_.begin(), outputs_.end(), is_awaited);
  }

  void drive(const Run& run, bool in_long_stall) {
    top_.in_valid = top_.out_ready = 0;
    uint32_t* data = &top_.in_data[0];
    for (size_t n = 0; n < inputs_.size(); data += inputs_[n++].words) {
      Input& input = inputs_[n];
      if (!input.is_offered) {
        const bool rests = input.wait && input.wait--;
        const bool pauses = input.pauses && may_stall(run, n);
        input.is_offered = !rests && !input.is_done() && !(pauses && chance(run.gap_percent));
        if (input.is_offered) std::copy_n(&input.beats[input.sent_words], input.words, data);
        else if (input.randomises_idle_data)
          std::generate_n(data, input.words, [this] { return draw(); });
        else if (!rests && input.is_done()) std::fill_n(data, input.words, 0);
      }
      top_.in_valid |= uint32_t{input.is_offered} << n;
    }
    for (size_t n = 0; n < outputs_.size(); n++) {
      const Output& output = outputs_[n];
      const bool awaits_valid = run.ready_awaits_valid && output.holds && output.waiting.empty();
      const bool stalls = output.stalls && may_stall(run, inputs_.size() + n) &&
                          (in_long_stall || chance(run.stall_percent) || awaits_valid);
      top_.out_ready |= uint32_t{!stalls} << n;
    }
  }

  void note_inputs() {
    for (size_t n = 0; n < inputs_.size(); n++) {
      Input& input = inputs_[n];
      if (!input.is_offered || !(top_.in_ready >> n & 1)) continue;
      note(INPUT + n);
      input.is_offered = false;
      input.wait = input.interval - 1;
      input.sent_words += input.words;
      beats_++;
    }
  }

  // Returns an ending, or OUTPUT if the run goes on.
  Tag note_outputs() {
    const uint32_t* data = &top_.out_data[0];
    for (size_t n = 0; n < outputs_.size(); data += outputs_[n++].words) {
      Output& output = outputs_[n];
      const bool valid = top_.out_valid >> n & 1, ready = top_.out_ready >> n & 1;
      std::vector<uint32_t>& waiting = output.waiting;
      const bool is_kept = valid && std::equal(waiting.begin(), waiting.end(), data);
      if (!waiting.empty() && !is_kept) return Tag(WITHDRAWN + n);
      waiting.assign(data, data + (valid && !ready && output.holds ? output.words : 0));
      if (!valid || !ready) continue;
      note(OUTPUT + n);
      std::fwrite(data, 4, output.words, record_);
      if (output.role == Sink::FREE_RUNNING) continue;
      beats_++;
      if (output.count++ == output.due + output.spare) return OVERRAN;
    }
    return OUTPUT;
  }

  void set_clock(int level) {
    top_.clk = level;
    top_.eval();
    // A run can end with the clock low, and time must not repeat.
    time_ = std::max<uint64_t>(time_ + 1, 10ull * cycle_ + 5 * level);
    if (vcd_.isOpen() && cycle_ >= first_dumped_) vcd_.dump(time_);
    cycle_ += level;
  }

  void note(uint32_t tag) {
    const uint32_t words[] = {tag, cycle_};
    std::fwrite(words, sizeof words, 1, record_);
  }

  uint32_t draw() {
    random_ = random_ * 6364136223846793005ull + 1442695040888963407ull;
    return random_ >> 32;
  }

  bool chance(uint32_t percent) { return percent && draw() % 100 < percent; }

  VerilatedContext& context_;
  Vharness top_;
  VerilatedVcdC vcd_;
  FILE *script_, *record_;
  uint64_t random_, time_ = 0;
  const HarnessConfig config_;
  const std::vector<Source> sources_;
  const std::vector<Sink> sinks_;
  std::vector<Input> inputs_;
  std::vector<Output> outputs_;
  uint32_t beats_ = 0, cycle_ = 0, first_dumped_ = 0, last_dumped_ = UINT32_MAX;
};

}  // namespace harness

int main(int argc, char** argv) {
  if (argc != 5 && argc != 8) return 2;
  FILE* script = std::fopen(argv[1], "rb");
  FILE* record = std::fopen(argv[2], "wb");
  if (!script || !record) return 2;
  const auto number = [&](int n) { return static_cast<uint32_t>(std::strtoul(argv[n], nullptr, 10)); };

  VerilatedContext context;
  context.commandArgs(argc, argv);
  context.threads(1);
  context.randReset(number(3) ? 2 : 0);  // every register and memory starts random, or with seed 0 at 0
  context.randSeed(std::max(1, static_cast<int>(number(3))));
  context.fatalOnError(false);  // a failed assertion ends the run, and the record is kept
  context.traceEverOn(true);
  {
    harness::Testbench bench(context, script, record, number(3));
    if (argc == 8) bench.dump(argv[5], number(6), number(7));
    harness::Run run;
    while (!bench.dump_is_complete() && std::fread(&run, sizeof run, 1, script) == 1) bench.play(run);
#if VM_COVERAGE
    context.coveragep()->write((std::string(argv[2]) + ".coverage").c_str());
#endif
  }
  return std::ferror(record) || std::fclose(record) ? 2 : 0;
}
