use super::*;

/// Each mutant's line and description, with targets of four bits.
fn changes(text: &str) -> Vec<String> {
    let source = Source::new(text.into());
    let mutants = (0..source.sites().len()).flat_map(|site| source.mutants(site, [4, 4]));
    let others =
        mutants.filter(|it| !it.change.starts_with("bit ") && !it.change.contains("top bit"));
    others.map(|it| format!("{} {}", it.line, it.change)).collect()
}

#[test]
fn an_operator_is_changed_under_its_own_precedence() {
    let source = Source::new("assign y = a || b && c;".into());
    let mutant =
        source.mutants(0, [1, 1]).into_iter().find(|it| it.change.contains("`&&` for `||`"));
    assert!(source.mutated(&mutant.unwrap()).contains("((a) && (b && c))"));
}

#[test]
fn what_must_stay_constant_is_left_alone() {
    let text = "module m #(parameter int A = 1 + 2) ();
        function automatic int twice(input int x); return 2 * x; endfunction
        localparam int B = twice(3);
        part #(.N(A + 1)) u (.x(x[A-1:0]));
        assign y = {A + 1{x[A-1:0]}}, z = (A + 1)'(g[A+1].x[n+:A-1]);
        initial assert (a == 1) else b = 2;
        always_comb for (int n = 0; n < 4; n++) case (s) 1, 2: w = v; default: ; endcase
    endmodule";
    assert_eq!(changes(text), [""; 0]);
}

#[test]
fn each_register_of_a_reset_can_lose_it_and_lines_are_those_before_preprocessing() {
    let text = "`line 7 \"a.sv\" 1\nalways_ff @(posedge clk) begin\n v <= rst_ni && x;\n if (!rst_ni) {a, b[1]} <= c; end";
    let changes = changes(text);
    for wanted in ["8 `rst_ni && x` loses `rst_ni`", "9 `a` is not reset", "9 `b[1]` is not reset"]
    {
        assert!(changes.contains(&wanted.into()), "{changes:?}");
    }
}

#[test]
fn a_literal_keeps_its_size_and_its_base() {
    let expected =
        ["1 `4'hF` is `4'he`", "1 `2'sb01` is `2'sb10`", "1 `2'sb01` is `2'sb0`", "1 `'0` is `'1`"];
    assert_eq!(changes("assign y = {4'hF, 2'sb01, 4'b1x, '0};"), expected);
}

#[test]
fn instrumenting_moves_no_line_and_a_table_counts_as_one_statement() {
    let text =
        "always @* case (s)\n0: y = 4'd1; // one\n1: y = 4'd2\n + 4'd1;\n2: y = x;\nendcase\n";
    let source = Source::new(text.into());
    let mutants = Vec::from_iter((1..4).flat_map(|site| source.mutants(site, [4, 4])));
    assert_eq!(source.instrumented(&mutants).lines().count(), text.lines().count());
    assert!(mutants.iter().all(|it| it.statement == if it.site == 3 { 3 } else { 1 }));
}

#[test]
fn any_text_is_parsed_to_its_end() {
    let text = "module é; wire a = \"\\\" \\x ; (* k *) always @(*) if (a) begin : b x[ <= ' 8'h ; function ( return {a{ `line";
    for (cut, _) in text.char_indices() {
        for part in [&text[..cut], &text[cut..], &text[cut..].repeat(300)] {
            assert!(changes(part).len() < 10_000);
        }
    }
}
