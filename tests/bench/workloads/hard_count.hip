// B1246/S0357, a counting rule with no pattern in it for the compiler to use.
int size = 16384;

dimension(size cyclic, size cyclic);

neighbourhood
  N = [0,1], NE = [1,1], E = [1,0], SE = [1,-1],
  S = [0,-1], SW = [-1,-1], W = [-1,0], NW = [-1,1];

state { boolean alive; }

updater {
  int around = 0;
  iterate n over others
    if n:alive then around = around + 1;
  int rule = 0b001010110;
  if alive then rule = 0b010101001;
  alive = band(shr(rule, around), 1) == 1;
}

mapper { if alive then return(0xFFFFFF); else return(0); }

function scramble(int x, int y) : int {
  int h = x * 374761393 + y * 668265263;
  h = (h + h / 8192) * 1274126177;
  return((h + h / 65536) * 461845907);
}

initialiser soup {
  for y = 0 to size - 1
    for x = 0 to size - 1
      cell [x, y] alive = scramble(x, y) < 0;
}
