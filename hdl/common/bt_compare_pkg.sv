// Comparison of a signed value with a constant, in LUTs alone.
package bt_compare_pkg;
  // value >= limit. The operator would be mapped to a carry chain, which is slower.
  function automatic logic at_least(input int value, input int limit);
    logic [31:0] differs;  // in this bit or a higher one
    differs = value ^ limit;
    for (int span = 1; span < 32; span *= 2) differs = differs | differs >> span;
    // The highest bit that differs decides, and the sign bit counts the other way.
    at_least = (differs & ~(differs >> 1) & (limit ^ 32'h8000_0000)) == '0;
  endfunction
endpackage
