// Brian Silverman's WireWorld. An electron is a head followed by a tail, and copper becomes a head when one or two
// of its neighbours are. Here clocks of different periods each drive a winding track through a diode.
//
//   biota run wireworld.hip --steps 400 --scale 6 --video wires.gif

int lanes = 7;
int width = 160;
int height = 14 * lanes + 2;

int board = 0;
int head = 1;
int tail = 2;
int copper = 3;

dimension(width, height);

neighbourhood
  NW = [-1, 1], N = [0, 1], NE = [1, 1],
  W = [-1, 0], E = [1, 0],
  SW = [-1, -1], S = [0, -1], SE = [1, -1];

state { int part = board; }

updater {
  int heads = 0;
  iterate n over others
    if n:part == head then heads = heads + 1;

  case part of {
    head: part = tail;
    tail: part = copper;
    copper: if heads == 1 || heads == 2 then part = head;
  }
}

mapper {
  case part of {
    head: return(0xFFFFFF);
    tail: return(0x38BDF8);
    copper: return(0xA8621B);
    otherwise: return(0x07231B);
  }
}

function across(int left, int right, int y) {
  for x = left to right cell [x, y] part = copper;
}

function upward(int x, int bottom, int top) {
  for y = bottom to top cell [x, y] part = copper;
}

// A loop with one electron in it, which sends out another every 2 x length + 2 steps.
function clock(int right, int y, int length) {
  across(right - length, right - 1, y + 1);
  across(right - length, right - 1, y - 1);
  cell [right - length - 1, y] part = copper;
  cell [right, y] part = copper;
  cell [right - 1, y + 1] { part = head; W:part = tail; }
}

// Lets electrons through from the left only.
function diode(int x, int y) {
  across(x, x + 1, y + 1);
  across(x, x + 1, y - 1);
  cell [x + 1, y] part = board;
}

// A square wave with its corners cut, since a full corner would make the electron two cells wide.
function track(int left, int y, int run) {
  for x = left to width - 2 * run - 3 step 2 * run {
    upward(x, y - 3, y + 3);
    across(x + 1, x + run - 1, y + 4);
    upward(x + run, y - 3, y + 3);
    across(x + run + 1, x + 2 * run - 1, y - 4);
  }
  for below = y - 3 to y cell [left, below] part = board;
}

initialiser circuit {
  for lane = 0 to lanes - 1 {
    int y = 14 * lane + 8;
    clock(20, y, 3 + 2 * (lane % 8));
    across(21, 35, y);
    diode(27, y);
    track(36, y, 3 + lane % 8);
  }
}
