// Falling sand. Grains pour onto ledges, slide off, and sink through a pool. Each asks to change places with something
// lighter below it, and `swap` settles who goes first, so no grain is lost or doubled.
//
//   biota run sand.hip --steps 4000 --scale 3 --image dunes.png
//   biota run sand.hip --steps 4000 --every 20 --scale 2 --video sand.gif

int width = 400;
int height = 250;

// From the lightest to the heaviest. Sand comes in four colours, from `sand` up.
int air = 0;
int water = 1;
int sand = 2;
int stone = 6;
int spout = 7;

dimension(width, height);

neighbourhood N = [0, 1], W = [-1, 0], E = [1, 0], SW = [-1, -1], S = [0, -1], SE = [1, -1];

// The rim keeps this default, so it is a wall.
state { int stuff = stone; }

function can_sink_into(neighbour n) : boolean { return(n:stuff < min(stuff, sand)); }

updater {
  if stuff == air && N:stuff == spout && chance(0.15) then stuff = sand + generation() / 240 % 4;
  if stuff == air || stuff >= stone then return;

  boolean leftward = chance(0.5);
  neighbour slope = leftward ? SW : SE;
  neighbour side = leftward ? W : E;
  if can_sink_into(S) then swap(S);
  else if can_sink_into(slope) && can_sink_into(side) then swap(slope);
  else if stuff == water && side:stuff == air then swap(side);
}

measure grains = count(stuff >= sand && stuff < stone);
measure drops = count(stuff == water);

mapper {
  int glow = 30 * (height - ypos()) / height;
  case stuff of {
    air: return(rgb(16 + glow, 18 + glow / 2, 38 + glow));
    water: return(0x2F7FC1);
    sand: return(0xF2D492);
    sand + 1: return(0xF29559);
    sand + 2: return(0xB8574A);
    sand + 3: return(0xFBF0D5);
    otherwise: return(0x6B7489);
  }
}

// It starts so many hundredths of the way across and up, and rises by `tilt` tenths of a cell for each across.
function ledge(int across, int up, int length, int tilt) {
  for i = 0 to length * width / 100
    for depth = 0 to 3
      cell [across * width / 100 + i, up * height / 100 + tilt * i / 10 - depth] stuff = stone;
}

initialiser quarry {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] stuff = y < height / 6 ? water : air;
  ledge(14, 68, 12, -1);
  ledge(43, 56, 14, 0);
  ledge(75, 66, 11, 2);
  ledge(21, 42, 11, 0);
  ledge(69, 38, 12, 0);
  for i = 1 to 3
    for x = -3 to 3
      cell [(3 * i - 1) * width / 10 + x, height - 1] stuff = spout;
}
