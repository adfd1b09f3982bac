-- harness.cpp in VHDL-93, for GHDL. That file describes the script and the record.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.math_real.all;
use work.bt_types.all;

entity bt_top is
  generic (script_path, record_path : string := "none"; seed : positive := 1);
end;

architecture behaviour of bt_top is
  constant MAX_LONG_STALL : natural := 20000;  -- cycles without a beat
  constant AWAITED : natural := 0;
  constant FREE_RUNNING : natural := 2;
  constant TAG_INPUT : natural := 32;
  constant TAG_FINISHED : natural := 64;
  constant TAG_RESET : natural := 65;
  constant TAG_HUNG : natural := 66;
  constant TAG_OVERRAN : natural := 67;
  constant TAG_WITHDRAWN : natural := 69;

  signal clk, rst_n : std_logic := '0';
  signal in_valid, out_ready, in_ready, out_valid : bt_flags := (others => '0');
  signal in_data : bt_inputs := (others => '0');
  signal settings : bt_settings := (others => '0');
  signal out_data : bt_outputs;
begin
  bt_harness : entity work.bt_adapter
    port map (clk, rst_n, in_valid, out_ready, in_data, settings, in_ready, out_valid, out_data);

  process
    type word_file is file of integer;
    type words is array (natural range <>) of integer;
    type word_list is access words;
    type source_type is record
      lowest, words, interval, pauses, randomises_idle_data, beats, sent, rest : integer;
      stimulus : word_list;
      is_offered : boolean;
    end record;
    type sink_type is record
      lowest, words, stalls, holds, role, spare, due, count : integer;
      is_waiting : boolean;
    end record;
    type source_list is array (0 to 31) of source_type;
    type sink_list is array (0 to 31) of sink_type;

    file script : word_file open read_mode is script_path;
    file log : word_file open write_mode is record_path;
    variable sources : source_list;
    variable sinks : sink_list;
    variable source_count, sink_count, setting_words, reset_cycles, patience, drain_cycles : integer;
    variable gap_percent, stall_percent, ready_awaits_valid, long_stalls, only_stream : integer;
    variable reset_stream, reset_after_beats, reset_delay, word, ending : integer;
    variable cycle, idle, stalls_done, lowest : natural := 0;
    variable in_long_stall, has_moved : boolean;
    variable waiting : bt_outputs;
    variable seed_a : positive := 1 + seed mod 2147483562;
    variable seed_b : positive := 1234567;

    impure function next_word return integer is
      variable value : integer;
    begin
      read(script, value);
      return value;
    end;

    impure function draw(limit : real) return integer is
      variable value : real;
    begin
      uniform(seed_a, seed_b, value);
      return integer(floor(value * limit));
    end;

    impure function chance(percent : integer) return boolean is
    begin
      return percent > 0 and draw(100.0) < percent;
    end;

    -- An unknown bit becomes a random one, as in Verilator.
    impure function is_high(level : std_logic) return boolean is
    begin
      return to_x01(level) = '1' or (to_x01(level) = 'X' and chance(50));
    end;

    impure function may_stall(stream : natural) return boolean is
    begin
      return only_stream < 0 or only_stream = stream;
    end;

    impure function moved(stream : natural) return natural is
    begin
      if stream < source_count then return sources(stream).sent; end if;
      return sinks(stream - source_count).count;
    end;

    impure function is_complete return boolean is
    begin
      for n in 0 to source_count - 1 loop
        if sources(n).sent < sources(n).beats then return false; end if;
      end loop;
      for n in 0 to sink_count - 1 loop
        if sinks(n).role = AWAITED and sinks(n).count < sinks(n).due then return false; end if;
      end loop;
      return true;
    end;

    function bits_of(value : integer) return std_logic_vector is
    begin
      return std_logic_vector(to_signed(value, 32));
    end;

    procedure note(tag : natural) is
    begin
      write(log, tag);
      write(log, cycle);
    end;

    procedure drive(n : natural; source : inout source_type) is
      constant rests : boolean := source.rest > 0;
      variable value : integer;
    begin
      if rests then source.rest := source.rest - 1; end if;
      source.is_offered := not rests and source.sent < source.beats
                           and not (source.pauses = 1 and may_stall(n) and chance(gap_percent));
      for w in 0 to source.words - 1 loop
        if source.is_offered then value := source.stimulus(source.sent * source.words + w);
        elsif source.randomises_idle_data = 1 then value := (draw(65536.0) - 32768) * 65536 + draw(65536.0);
        elsif not rests and source.sent = source.beats then value := 0;
        else exit;
        end if;
        -- Once a source has ended, its data stays, which saves much time.
        exit when not source.is_offered and idle > 64;
        in_data(source.lowest + 32 * w + 31 downto source.lowest + 32 * w) <= bits_of(value);
      end loop;
      if source.is_offered then in_valid(n) <= '1'; else in_valid(n) <= '0'; end if;
    end;

    procedure observe(n : natural; sink : inout sink_type) is
      constant highest : natural := sink.lowest + 32 * sink.words - 1;
      constant is_valid : boolean := is_high(out_valid(n));
      variable value : integer;
    begin
      if sink.is_waiting and not (is_valid and waiting(highest downto sink.lowest) = out_data(highest downto sink.lowest)) then
        ending := TAG_WITHDRAWN + n;
        return;
      end if;
      sink.is_waiting := is_valid and out_ready(n) = '0' and sink.holds = 1;
      if sink.is_waiting then waiting(highest downto sink.lowest) := out_data(highest downto sink.lowest); end if;
      if not is_valid or out_ready(n) = '0' then return; end if;
      note(n);
      for w in 0 to sink.words - 1 loop
        value := -boolean'pos(is_high(out_data(sink.lowest + 32 * w + 31)));
        for b in 30 downto 0 loop
          value := 2 * value + boolean'pos(is_high(out_data(sink.lowest + 32 * w + b)));
        end loop;
        write(log, value);
      end loop;
      if sink.role = FREE_RUNNING then return; end if;
      has_moved := true;
      if sink.count = sink.due + sink.spare then ending := TAG_OVERRAN; end if;
      sink.count := sink.count + 1;
    end;
  begin
    source_count := next_word; sink_count := next_word; setting_words := next_word;
    reset_cycles := next_word; patience := next_word; drain_cycles := next_word;
    for n in 0 to source_count - 1 loop
      sources(n).lowest := lowest; sources(n).words := next_word; sources(n).interval := next_word;
      sources(n).pauses := next_word; sources(n).randomises_idle_data := next_word;
      lowest := lowest + 32 * sources(n).words;
    end loop;
    lowest := 0;
    for n in 0 to sink_count - 1 loop
      sinks(n).lowest := lowest; sinks(n).words := next_word; sinks(n).stalls := next_word;
      sinks(n).holds := next_word; sinks(n).role := next_word; sinks(n).spare := next_word;
      lowest := lowest + 32 * sinks(n).words;
    end loop;

    while not endfile(script) loop
      gap_percent := next_word; stall_percent := next_word; ready_awaits_valid := next_word;
      long_stalls := next_word; only_stream := next_word; reset_stream := next_word;
      reset_after_beats := next_word; reset_delay := next_word;
      word := next_word;  -- the variant, of which there is one
      for w in 0 to setting_words - 1 loop
        settings(32 * w + 31 downto 32 * w) <= bits_of(next_word);
      end loop;
      for n in 0 to source_count - 1 loop
        sources(n).beats := next_word; sources(n).sent := 0; sources(n).rest := 0; sources(n).is_offered := false;
        deallocate(sources(n).stimulus);
        sources(n).stimulus := new words(0 to sources(n).beats * sources(n).words - 1);
        for w in sources(n).stimulus'range loop sources(n).stimulus(w) := next_word; end loop;
      end loop;
      for n in 0 to sink_count - 1 loop
        sinks(n).due := next_word; sinks(n).count := 0; sinks(n).is_waiting := false;
      end loop;

      rst_n <= '0'; in_valid <= (others => '0'); out_ready <= (others => '0');
      for n in 1 to reset_cycles loop
        clk <= '0'; wait for 5 ns;
        clk <= '1'; wait for 5 ns;
        cycle := cycle + 1;
      end loop;
      rst_n <= '1';
      idle := 0; stalls_done := 0; ending := 0;
      loop
        if reset_after_beats > 0 and moved(reset_stream) >= reset_after_beats then
          if reset_delay = 0 then ending := TAG_RESET; end if;
          reset_delay := reset_delay - 1;
        end if;
        if ending = 0 and idle >= drain_cycles and is_complete then ending := TAG_FINISHED; end if;
        if ending = 0 and idle > patience and not is_complete then ending := TAG_HUNG; end if;
        exit when ending > 0;

        in_long_stall := false;
        for n in 0 to sink_count - 1 loop
          in_long_stall := in_long_stall or (sinks(n).stalls = 1 and stalls_done < long_stalls
                                             and sinks(n).count * long_stalls >= sinks(n).due * stalls_done);
        end loop;
        if in_long_stall and (idle >= patience or idle >= MAX_LONG_STALL) then
          stalls_done := stalls_done + 1; idle := 0;
        end if;
        for n in 0 to source_count - 1 loop
          if not sources(n).is_offered then drive(n, sources(n)); end if;
        end loop;
        for n in 0 to sink_count - 1 loop
          out_ready(n) <= '1';
          if sinks(n).stalls = 1 and may_stall(source_count + n) and (in_long_stall or chance(stall_percent)
             or (ready_awaits_valid = 1 and sinks(n).holds = 1 and not sinks(n).is_waiting)) then
            out_ready(n) <= '0';
          end if;
        end loop;
        clk <= '0'; wait for 5 ns;

        has_moved := false;
        for n in 0 to source_count - 1 loop
          if sources(n).is_offered and is_high(in_ready(n)) then
            note(TAG_INPUT + n);
            sources(n).is_offered := false; sources(n).rest := sources(n).interval - 1;
            sources(n).sent := sources(n).sent + 1; has_moved := true;
          end if;
        end loop;
        for n in 0 to sink_count - 1 loop
          if ending = 0 then observe(n, sinks(n)); end if;
        end loop;
        exit when ending > 0;
        if has_moved then idle := 0; else idle := idle + 1; end if;
        clk <= '1'; wait for 5 ns;
        cycle := cycle + 1;
      end loop;
      note(ending);
    end loop;
    file_close(log);
    wait;
  end process;
end;
