// Conway's Game of Life. A dead cell with three live neighbours is born, and a live one with two or three stays.
//
//   biota run life.hip --image life.png
//   biota run life.hip --init acorn --steps 3000 --every 10 --video acorn.gif

int width = 640;
int height = 400;
float density = 0.35;

dimension(width cyclic, height cyclic);

neighbourhood
  NW = [-1, 1], N = [0, 1], NE = [1, 1],
  W = [-1, 0], E = [1, 0],
  SW = [-1, -1], S = [0, -1], SE = [1, -1];

state { boolean alive; }

updater {
  int company = 0;
  iterate n over others
    if n:alive then company = company + 1;
  alive = company == 3 || (company == 2 && alive);
}

mapper {
  if alive then return(0x9BF6C8);
  return(0x0B1420);
}

initialiser soup {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] alive = frnd() < density;
}

// Each bit of `bits` is a cell, from x rightward, the highest of `length` first.
function row(int x, int y, int length, int bits) {
  for i = 0 to length - 1
    cell [x + i, y] alive = band(shr(bits, length - 1 - i), 1) == 1;
}

// Charles Corderman's seven cells, which take over 5,000 generations to settle.
initialiser acorn {
  row(width / 2, height / 2 + 2, 7, 0b0100000);
  row(width / 2, height / 2 + 1, 7, 0b0001000);
  row(width / 2, height / 2, 7, 0b1100111);
}
