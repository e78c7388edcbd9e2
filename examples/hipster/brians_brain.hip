// Brian Silverman's Brian's Brain. A resting cell fires when exactly two neighbours do, then needs a step to recover.
// Nearly everything that it makes flies.
//
//   biota run brians_brain.hip --steps 300 --scale 2 --video brain.gif

int width = 480;
int height = 300;

int resting = 0;
int firing = 1;
int recovering = 2;

dimension(width cyclic, height cyclic);

neighbourhood
  NW = [-1, 1], N = [0, 1], NE = [1, 1],
  W = [-1, 0], E = [1, 0],
  SW = [-1, -1], S = [0, -1], SE = [1, -1];

state { int phase = resting; }

updater {
  int sparks = 0;
  iterate n over others
    if n:phase == firing then sparks = sparks + 1;

  case phase of {
    resting: if sparks == 2 then phase = firing;
    firing: phase = recovering;
    otherwise: phase = resting;
  }
}

mapper {
  case phase of {
    firing: return(0xEAFBFF);
    recovering: return(0x2F7BFF);
    otherwise: return(0x060A1C);
  }
}

initialiser sparks {
  for y = 0 to height - 1
    for x = 0 to width - 1
      if rnd(6) == 0 then cell [x, y] phase = firing;
}
