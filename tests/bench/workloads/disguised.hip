// B357/S1358, written so as to hide the count: in floats, downward, and with an early return.
int size = 16384;

dimension(size cyclic, size cyclic);

neighbourhood
  N = [0,1], NE = [1,1], E = [1,0], SE = [1,-1],
  S = [0,-1], SW = [-1,-1], W = [-1,0], NW = [-1,1];

state { int on; }

function weight(neighbour n) : float {
  if n:on == 0 then return(0.125);
  return(0.0);
}

updater {
  float crowding = 1.0;
  iterate n over others crowding = crowding - weight(n);
  if on == 0 then {
    case round(crowding * 8.0) of { 3, 5, 7: on = 1; }
    return;
  }
  case round(crowding * 8.0) of {
    1, 3, 5, 8: return;
    otherwise: on = 0;
  }
}

mapper { return(on * 0xFFFFFF); }

function scramble(int x, int y) : int {
  int h = x * 374761393 + y * 668265263;
  h = (h + h / 8192) * 1274126177;
  return((h + h / 65536) * 461845907);
}

initialiser soup {
  for y = 0 to size - 1
    for x = 0 to size - 1
      cell [x, y] on = shr(scramble(x, y), 31);
}
