// Plays a script of runs into bt_harness, and records every beat. It judges no value.
//
// Usage: PROGRAM SCRIPT RECORD SEED [VCD FIRST_CYCLE LAST_CYCLE]
// Both files are 32-bit words in this machine's byte order; simulator.rs has their other ends.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "Vharness.h"
#include "verilated.h"
#include "verilated_vcd_c.h"

namespace harness {

// A record is a tag, a cycle, and for an output or a probe its data.
enum Tag : uint32_t { OUTPUT, PROBE_0, PROBE_1, INPUT, FINISHED, CUT, HUNG, OVERRAN, WITHDRAWN, STOPPED };

struct Run {
  uint32_t input_beats;
  uint32_t limits[3];  // the beats expected for the first three tags; one more ends the run
  uint32_t patience;
  uint32_t gap_percent;
  uint32_t stall_percent;
  uint32_t ready_awaits_valid;
  uint32_t cut_after_beats;  // 0 for a run that goes to its end
  uint32_t cut_delay;
};

// After the last expected beat, this many cycles must pass without another.
constexpr uint32_t QUIET_END = 256;

class Bench {
 public:
  Bench(VerilatedContext& context, FILE* record, uint32_t seed)
      : context_(context), top_(&context), record_(record), random_(seed) {}

  static constexpr size_t INPUT_WORDS = sizeof(static_cast<Vharness*>(nullptr)->in_data) / 4;

  void dump(const char* path, uint32_t first, uint32_t last) {
    top_.trace(&vcd_, 99);
    vcd_.open(path);
    first_dumped_ = first;
    last_dumped_ = last;
  }

  bool dump_is_complete() const { return cycle_ > last_dumped_; }

  void play(const Run& run, const uint32_t* beats) {
    if (context_.gotFinish()) return note(STOPPED);
    top_.rst_n = top_.in_valid = top_.out_ready = 0;
    set_clock(0);
    set_clock(1);
    top_.rst_n = 1;
    note(play_to_end(run, beats));
  }

 private:
  Tag play_to_end(const Run& run, const uint32_t* beats) {
    uint32_t sent = 0, all_beats = 0, idle = 0, counts[3] = {}, cut_delay = run.cut_delay;
    bool offering = false, stalled = false;
    auto held = top_.out_data;
    for (;;) {
      if (context_.gotFinish() || dump_is_complete()) return STOPPED;
      if (run.cut_after_beats && all_beats >= run.cut_after_beats && cut_delay-- == 0) return CUT;
      if (sent == run.input_beats && counts[OUTPUT] == run.limits[OUTPUT] && idle >= QUIET_END) return FINISHED;
      if (idle > run.patience) return HUNG;

      if (!offering) {
        offering = sent < run.input_beats && !chance(run.gap_percent);
        // Between beats the data is noise, which a block must ignore.
        for (size_t n = 0; n < INPUT_WORDS; n++) top_.in_data[n] = offering ? beats[sent * INPUT_WORDS + n] : draw();
      }
      top_.in_valid = offering;
      top_.out_ready = !chance(run.stall_percent) && (stalled || !run.ready_awaits_valid);
      set_clock(0);

      if (stalled && (!top_.out_valid || std::memcmp(&held, &top_.out_data, sizeof held))) return WITHDRAWN;
      stalled = top_.out_valid && !top_.out_ready;
      held = top_.out_data;
      const uint32_t beats_before = all_beats;
      if (offering && top_.in_ready) {
        note(INPUT);
        offering = false;
        sent++, all_beats++;
      }
      if (top_.probe_valid) {
        const Tag tag = top_.probe_slot ? PROBE_1 : PROBE_0;
        note(tag, top_.probe_data);
        all_beats++;
        if (counts[tag]++ == run.limits[tag]) return OVERRAN;
      }
      if (top_.out_valid && top_.out_ready) {
        note(OUTPUT, top_.out_data);
        all_beats++;
        if (counts[OUTPUT]++ == run.limits[OUTPUT]) return OVERRAN;
      }
      idle = all_beats == beats_before ? idle + 1 : 0;
      set_clock(1);
    }
  }

  void set_clock(int level) {
    top_.clk = level;
    top_.eval();
    // A run can end with the clock low, and time must not repeat.
    time_ = std::max<uint64_t>(time_ + 1, 10ull * cycle_ + 5 * level);
    if (vcd_.isOpen() && cycle_ >= first_dumped_) vcd_.dump(time_);
    cycle_ += level;
  }

  void note(Tag tag) {
    const uint32_t words[] = {tag, cycle_};
    std::fwrite(words, sizeof words, 1, record_);
  }

  template <typename Data>
  void note(Tag tag, const Data& data) {
    note(tag);
    std::fwrite(&data, sizeof data, 1, record_);
  }

  uint32_t draw() {
    random_ = random_ * 6364136223846793005ull + 1442695040888963407ull;
    return random_ >> 32;
  }

  bool chance(uint32_t percent) { return percent && draw() % 100 < percent; }

  VerilatedContext& context_;
  Vharness top_;
  VerilatedVcdC vcd_;
  FILE* record_;
  uint64_t random_, time_ = 0;
  uint32_t cycle_ = 0, first_dumped_ = 0, last_dumped_ = UINT32_MAX;
};

}  // namespace harness

int main(int argc, char** argv) {
  if (argc != 4 && argc != 7) return 2;
  FILE* script = std::fopen(argv[1], "rb");
  FILE* record = std::fopen(argv[2], "wb");
  if (!script || !record) return 2;
  const auto number = [&](int n) { return static_cast<uint32_t>(std::strtoul(argv[n], nullptr, 10)); };

  VerilatedContext context;
  context.threads(1);
  context.randReset(2);  // every register and memory starts random
  context.randSeed(static_cast<int>(number(3)));
  context.fatalOnError(false);  // a failed assertion ends the run, and the record is kept
  context.traceEverOn(true);
  {
    harness::Bench bench(context, record, number(3));
    if (argc == 7) bench.dump(argv[4], number(5), number(6));
    harness::Run run;
    while (!bench.dump_is_complete() && std::fread(&run, sizeof run, 1, script) == 1) {
      std::vector<uint32_t> beats(run.input_beats * bench.INPUT_WORDS);
      if (std::fread(beats.data(), 4, beats.size(), script) != beats.size()) return 2;
      bench.play(run, beats.data());
    }
#if VM_COVERAGE
    context.coveragep()->write((std::string(argv[2]) + ".coverage").c_str());
#endif
  }
  return std::ferror(record) || std::fclose(record) ? 2 : 0;
}
