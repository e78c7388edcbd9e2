// Star Wars (345/2/4): four states in an int.
int size = 16384;

dimension(size cyclic, size cyclic);

neighbourhood
  N = [0,1], NE = [1,1], E = [1,0], SE = [1,-1],
  S = [0,-1], SW = [-1,-1], W = [-1,0], NW = [-1,1];

state { int age; }

updater {
  int around = 0;
  iterate n over others
    if n:age == 1 then around = around + 1;
  if age == 0 then {
    if around == 2 then age = 1;
  } else if age > 1 || around < 3 || around > 5 then age = (age + 1) % 4;
}

mapper { return(age * 0x554422); }

function scramble(int x, int y) : int {
  int h = x * 374761393 + y * 668265263;
  h = (h + h / 8192) * 1274126177;
  return((h + h / 65536) * 461845907);
}

initialiser soup {
  for y = 0 to size - 1
    for x = 0 to size - 1
      cell [x, y] age = shr(scramble(x, y), 30);
}
