// An epidemic among people who stay at home. The sick infect their neighbours, and then recover for good. With less
// contagion than about 0.06 it dies out, and near that it spreads in ragged fingers. Colours tell when each fell ill.
//
//   biota run epidemic.hip --until "infected == 0" --stats curve.csv --scale 2 --image epidemic.png
//   biota sweep epidemic.hip --set contagion=0.04:0.08:0.005 --seeds 8 --until "infected == 0" --every 50 --summary sizes.csv

int width = 640;
int height = 400;

// Each day: that a sick neighbour passes it on, and that someone sick gets well.
float contagion = 0.066;
float recovery = 0.16;

int healthy = 0;
int sick = 1;
int immune = 2;

dimension(width, height);

neighbourhood
  NW = [-1, 1], N = [0, 1], NE = [1, 1],
  W = [-1, 0], E = [1, 0],
  SW = [-1, -1], S = [0, -1], SE = [1, -1];

state {
  int status = healthy;
  // The fortnight in which it began, on a clock of 64.
  int onset;
}

updater {
  int contacts = 0;
  iterate n over others
    if n:status == sick then contacts = contacts + 1;

  if status == sick then {
    if chance(recovery) then status = immune;
  } else if status == healthy && chance(1.0 - pow(1.0 - contagion, contacts)) then {
    status = sick;
    onset = generation() / 14 % 64;
  }
}

measure susceptible = count(status == healthy);
measure infected = count(status == sick);
measure recovered = count(status == immune);

mapper {
  if status == healthy then return(0x10131F);
  if status == sick then return(0xFFFFFF);
  float turn = 2.0 * pi * onset / 64;
  return(rgb(round(165.0 + 90.0 * cos(turn)), round(125.0 + 85.0 * cos(turn - 1.1)), round(135.0 + 75.0 * cos(turn - 3.0))));
}

initialiser outbreak {
  for y = -2 to 2
    for x = -2 to 2
      cell [width / 2 + x, height / 2 + y] status = sick;
}
