-- A (1, 2, 1) / 4 filter that truncates, with AXI4-Stream handshakes.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity smoother is
  generic (BITS : positive := 12);
  port (
    clk, rst : in std_logic;
    s_valid  : in std_logic;
    s_ready  : out std_logic;
    s_data   : in signed(BITS - 1 downto 0);
    m_valid  : out std_logic;
    m_ready  : in std_logic;
    m_data   : out signed(BITS - 1 downto 0));
end;

architecture rtl of smoother is
  signal x1, x2 : signed(BITS - 1 downto 0);
  signal is_full, advance : std_logic;
begin
  advance <= m_ready or not is_full;
  s_ready <= advance;
  m_valid <= is_full;

  process (clk)
    variable sum : signed(BITS + 1 downto 0);
  begin
    if rising_edge(clk) then
      if advance = '1' then
        is_full <= s_valid;
      end if;
      if advance = '1' and s_valid = '1' then
        sum := resize(s_data, BITS + 2) + (resize(x1, BITS + 1) & '0') + x2;
        m_data <= sum(BITS + 1 downto 2);
        x1 <= s_data;
        x2 <= x1;
      end if;
      if rst = '1' then
        is_full <= '0';
        x1 <= (others => '0');
        x2 <= (others => '0');
      end if;
    end if;
  end process;
end;
