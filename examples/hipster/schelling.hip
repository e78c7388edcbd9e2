// Thomas Schelling's model of segregation. People of three kinds are content if most of their neighbours are like
// them, and otherwise move to an empty plot nearby. Nobody minds a few who differ, yet the town splits into districts.
//
//   biota run schelling.hip --steps 20000 --scale 3 --stats town.csv --every 100 --image town.png

int width = 320;
int height = 200;
float vacancy = 0.15;
// The share of alike neighbours that people want, in hundredths.
int wanted = 60;
// The chance in each step that someone content looks round anyway.
float restless = 0.01;

dimension(width cyclic, height cyclic);

neighbourhood
  NW = [-1, 1], N = [0, 1], NE = [1, 1],
  W = [-1, 0], E = [1, 0],
  SW = [-1, -1], S = [0, -1], SE = [1, -1],
  far_N = [0, 4], far_E = [4, 0], far_S = [0, -4], far_W = [-4, 0];

// 0 is an empty plot.
state { int kind; }

function is_content() : boolean {
  int around = 0;
  int alike = 0;
  iterate n over [NW, N, NE, W, E, SW, S, SE] {
    if n:kind != 0 then around = around + 1;
    if n:kind == kind then alike = alike + 1;
  }
  return(100 * alike >= wanted * around);
}

// Each looks at one plot a step, so that two seldom want the same.
updater {
  if kind == 0 || (is_content() && !chance(restless)) then return;
  int choice = floor(noise() * 8.0);
  iterate n over [NW, NE, SE, SW, far_N, far_E, far_S, far_W] {
    if choice == 0 && n:kind == 0 then swap(n);
    choice = choice - 1;
  }
}

measure unhappy = count(kind != 0 && !is_content());
// Pairs of next-door neighbours who differ, for each plot.
measure mixing = mean((kind * E:kind != 0 && kind != E:kind ? 1 : 0) + (kind * N:kind != 0 && kind != N:kind ? 1 : 0));

mapper {
  case kind of {
    1: return(0xE76F51);
    2: return(0x2A9D8F);
    3: return(0xE9C46A);
    otherwise: return(0x1B2430);
  }
}

initialiser mixed {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] {
        int someone = 1 + rnd(3);
        kind = chance(vacancy) ? 0 : someone;
      }
}
