// Each block of the package against the signals of `bittrue vectors chain`, for 16-QAM on 6 PRB.
module chain_tb;
  import bittrue_pkg::*;

  bt_model model;
  values_t block, coded, parts, weights, symbols, soft_bits, rows;

  // A signal's CSV file has a header, and then the case and one or two values on each line.
  task automatic read(string name, int columns, output values_t values);
    int file, first, second;
    string line;
    file = $fopen({name, ".csv"}, "r");
    values.delete();
    void'($fgets(line, file));
    while ($fgets(line, file) > 0) begin
      if (columns == 1) void'($sscanf(line, "0,%d", first));
      else void'($sscanf(line, "0,%d,%d", first, second));
      values.push_back(first);
      if (columns == 2) values.push_back(second);
    end
    $fclose(file);
  endtask

  task automatic check(string name, int columns, values_t actual);
    values_t expected;
    read(name, columns, expected);
    if (expected.size() == 0 || expected.size() != actual.size()) $fatal(1, "%s has another length", name);
    foreach (expected[n]) if (expected[n] != actual[n]) $fatal(1, "%s differs at %0d", name, n);
  endtask

  initial begin
    model = new();
    read("transport_block", 1, block);
    read("coded", 1, coded);
    read("descrambled", 1, soft_bits);
    rows = model.crc_attach(block, BT_CRC24A);
    rows = model.turbo_encode(rows);
    check("turbo_coded", 1, rows);
    check("coded", 1, model.rate_match(rows, coded.size(), 0, 0, 0));
    check("coded", 1, model.encode_transport(block, coded.size(), 4, 1, 0, 0));
    coded = model.scramble(coded, `C_INIT);
    check("symbols", 2, model.modulate(coded, 4));

    read("derotated", 2, parts);
    check("received_grid", 2, model.fft(parts, 6, 0));
    read("received_grid", 2, parts);
    model.set("cell_id", 1);
    model.set("n_prb", 6);
    model.set("ports", 1);
    model.set("subframe", 1);
    model.set_text("cp", "normal");
    model.set_values("grid", parts);
    model.run("estimator");
    check("channel", 2, model.get("channel"));
    check("noise", 1, model.get("noise"));
    if (model.get_json("noise") == "null") $fatal(1, "no noise power");
    read("equalised", 2, parts);
    read("weights", 1, weights);
    foreach (weights[n]) begin
      symbols.push_back(parts[2*n]);
      symbols.push_back(parts[2*n+1]);
      symbols.push_back(weights[n]);
    end
    rows = model.demap(symbols, 4);
    check("descrambled", 1, model.descramble(rows, `C_INIT));
    rows = model.combine(soft_bits, 0, 0, block.size(), 4, 1, 0, 0);
    check("soft_buffer", 1, rows);
    rows = model.scale(rows, 0);
    check("decoder_input", 1, rows);
    check("decoded_blocks", 1, model.turbo_decode(rows, 0, BT_CRC24A, 1));
    model.flush(0);
    check("transport_block", 1, model.decode_transport(soft_bits, 0, 0, block.size(), 4, 1, 0, 0));
    if (!model.crc_ok() || model.iterations_run() > model.design_value("iterations")) $fatal(1, "no good CRC");
    $display("the chain matches");
    if ($test$plusargs("misuse")) rows = model.turbo_encode(soft_bits);
  end
endmodule
