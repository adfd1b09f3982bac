// The bit-exact model of bittrue, for a SystemVerilog bench. Link it with libbittrue.
// bittrue.h says what each block takes and gives. Any error is fatal, so none goes unnoticed.
package bittrue_pkg;
  typedef int values_t[$];

  /* verilator lint_off UNUSEDPARAM */
  localparam int BT_NO_CRC = -1, BT_CRC24A = 0, BT_CRC24B = 1, BT_CRC16 = 2, BT_CRC8 = 3;
  /* verilator lint_on UNUSEDPARAM */
  localparam int BT_NO_VALUE = 32'sh8000_0000;

  // Only scalars and strings cross the DPI, so the library need not link against the simulator.
  import "DPI-C" function chandle bt_open(string design_name, string settings);
  import "DPI-C" function void bt_close(chandle model);
  import "DPI-C" function string bt_error();
  import "DPI-C" function int bt_design_value(chandle model, string field);
  import "DPI-C" function int bt_push(chandle model, int value);
  import "DPI-C" function int bt_get(chandle model, int index);
  import "DPI-C" function int bt_get_soft(chandle model, int index);
  import "DPI-C" function int bt_crc_ok(chandle model);
  import "DPI-C" function int bt_iterations(chandle model);
  import "DPI-C" function int bt_flush(chandle model, int harq_process);
  import "DPI-C" function int bt_set(chandle model, string field, int value);
  import "DPI-C" function int bt_set_values(chandle model, string field, chandle values, int count);
  import "DPI-C" function int bt_set_text(chandle model, string field, string text);
  import "DPI-C" function int bt_run(chandle model, string block);
  import "DPI-C" function int bt_output(chandle model, string field);
  import "DPI-C" function string bt_output_json(chandle model, string field);
  import "DPI-C" function int bt_crc_attach(chandle model, chandle values, int count, int crc);
  import "DPI-C" function int bt_turbo_encode(chandle model, chandle values, int count);
  import "DPI-C" function int bt_rate_match(
      chandle model, chandle values, int count, int e, int rv, int filler, int n_cb);
  import "DPI-C" function int bt_encode_transport(
      chandle model, chandle values, int count, int g, int qm, int layers, int rv, int n_ir);
  import "DPI-C" function int bt_scramble(chandle model, chandle values, int count, int c_init);
  import "DPI-C" function int bt_modulate(chandle model, chandle values, int count, int qm);
  import "DPI-C" function int bt_fft(
      chandle model, chandle values, int count, int n_prb, int extended_prefix);
  import "DPI-C" function int bt_demap(chandle model, chandle values, int count, int qm);
  import "DPI-C" function int bt_descramble(chandle model, chandle values, int count, int c_init);
  import "DPI-C" function int bt_combine(
      chandle model, chandle values, int count, int harq_process, int new_data, int tbs, int qm,
      int layers, int rv, int n_ir);
  import "DPI-C" function int bt_scale(chandle model, chandle values, int count, int filler);
  import "DPI-C" function int bt_turbo_decode(
      chandle model, chandle values, int count, int iterations, int crc, int early_stop);
  import "DPI-C" function int bt_decode_transport(
      chandle model, chandle values, int count, int harq_process, int new_data, int tbs, int qm,
      int layers, int rv, int n_ir);

  /* verilator lint_off DECLFILENAME */
  class bt_model;
    local chandle handle;

    function new(string design_name = "default", string settings = "");
      handle = bt_open(design_name, settings);
      if (handle == null) $fatal(1, "%s", bt_error());
    endfunction

    function void close();
      bt_close(handle);
      handle = null;
    endfunction

    function int design_value(string field);
      return checked(bt_design_value(handle, field));
    endfunction

    // Any block of the catalogue: set its inputs, run it, and get its outputs.
    function void set(string field, int value);
      if (bt_set(handle, field, value) < 0) $fatal(1, "%s", bt_error());
    endfunction

    function void set_values(string field, values_t values);
      int count = push(values);
      if (bt_set_values(handle, field, null, count) < 0) $fatal(1, "%s", bt_error());
    endfunction

    function void set_text(string field, string text);
      if (bt_set_text(handle, field, text) < 0) $fatal(1, "%s", bt_error());
    endfunction

    function void run(string block);
      if (bt_run(handle, block) < 0) $fatal(1, "%s", bt_error());
    endfunction

    function values_t get(string field);
      return result(bt_output(handle, field));
    endfunction

    function string get_json(string field);
      string text = bt_output_json(handle, field);
      if (text == "") $fatal(1, "%s", bt_error());
      return text;
    endfunction

    function values_t crc_attach(values_t bits, int crc);
      int count = push(bits);
      return result(bt_crc_attach(handle, null, count, crc));
    endfunction

    function values_t turbo_encode(values_t bits);
      int count = push(bits);
      return result(bt_turbo_encode(handle, null, count));
    endfunction

    function values_t rate_match(values_t rows, int e, int rv, int filler, int n_cb);
      int count = push(rows);
      return result(bt_rate_match(handle, null, count, e, rv, filler, n_cb));
    endfunction

    function values_t encode_transport(values_t bits, int g, int qm, int layers, int rv, int n_ir);
      int count = push(bits);
      return result(bt_encode_transport(handle, null, count, g, qm, layers, rv, n_ir));
    endfunction

    function values_t scramble(values_t bits, int c_init);
      int count = push(bits);
      return result(bt_scramble(handle, null, count, c_init));
    endfunction

    function values_t modulate(values_t bits, int qm);
      int count = push(bits);
      return result(bt_modulate(handle, null, count, qm));
    endfunction

    function values_t fft(values_t samples, int n_prb, int extended_prefix);
      int count = push(samples);
      return result(bt_fft(handle, null, count, n_prb, extended_prefix));
    endfunction

    function values_t demap(values_t symbols, int qm);
      int count = push(symbols);
      return result(bt_demap(handle, null, count, qm));
    endfunction

    function values_t descramble(values_t soft_bits, int c_init);
      int count = push(soft_bits);
      return result(bt_descramble(handle, null, count, c_init));
    endfunction

    function values_t combine(
        values_t soft_bits, int harq_process, int new_data, int tbs, int qm, int layers, int rv,
        int n_ir);
      int count = push(soft_bits);
      return result(bt_combine(
          handle, null, count, harq_process, new_data, tbs, qm, layers, rv, n_ir));
    endfunction

    function values_t scale(values_t rows, int filler);
      int count = push(rows);
      return result(bt_scale(handle, null, count, filler));
    endfunction

    function values_t turbo_decode(values_t rows, int iterations, int crc, int early_stop);
      int count = push(rows);
      return result(bt_turbo_decode(handle, null, count, iterations, crc, early_stop));
    endfunction

    function values_t decode_transport(
        values_t soft_bits, int harq_process, int new_data, int tbs, int qm, int layers, int rv,
        int n_ir);
      int count = push(soft_bits);
      return result(bt_decode_transport(
          handle, null, count, harq_process, new_data, tbs, qm, layers, rv, n_ir));
    endfunction

    function void flush(int harq_process);
      if (bt_flush(handle, harq_process) < 0) $fatal(1, "%s", bt_error());
    endfunction

    // Of the last decoder.
    function bit crc_ok();
      return checked(bt_crc_ok(handle)) == 1;
    endfunction

    function int iterations_run();
      return checked(bt_iterations(handle));
    endfunction

    function int soft_output(int index);
      int value = bt_get_soft(handle, index);
      if (value == BT_NO_VALUE) $fatal(1, "%s", bt_error());
      return value;
    endfunction

    local function int checked(int status);
      if (status < 0) $fatal(1, "%s", bt_error());
      return status;
    endfunction

    local function int push(values_t values);
      // Version 5.048 of Verilator loses a variable that a method's result sets inside a loop, so none is kept.
      foreach (values[n]) if (bt_push(handle, values[n]) < 0) $fatal(1, "%s", bt_error());
      return values.size();
    endfunction

    local function values_t result(int status);
      int count = checked(status);
      values_t values;
      values.delete();
      for (int n = 0; n < count; n++) values.push_back(bt_get(handle, n));
      return values;
    endfunction
  endclass
  /* verilator lint_on DECLFILENAME */
endpackage
