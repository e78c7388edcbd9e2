// Sharks and fish, after Lotka and Volterra. Fish breed into open water, sharks turn fish into more sharks, and sharks
// starve. All of them swim. Shoals spread until sharks run through them in waves, and the two populations cycle.
//
//   biota run predators.hip --steps 1500 --stats sea.csv --scale 2 --image sea.png
//   biota sweep predators.hip --set starving=0.02:0.3:0.02 --until "sharks == 0" --steps 3000 --plot sharks.svg

int width = 640;
int height = 400;

// The chances of each step. The first two are for each neighbour of the right kind.
float breeding = 0.012;
float hunting = 0.5;
float starving = 0.09;
float swimming = 0.3;

int water = 0;
int fish = 1;
int shark = 2;

dimension(width cyclic, height cyclic);

neighbourhood N = [0, 1], E = [1, 0], S = [0, -1], W = [-1, 0];

state { int here = water; }

// That at least one neighbour of a kind succeeds.
function by_any(int kind, float each) : float {
  int tries = 0;
  iterate n over others
    if n:here == kind then tries = tries + 1;
  return(1.0 - pow(1.0 - each, tries));
}

updater {
  case here of {
    water: if chance(by_any(fish, breeding)) then here = fish;
    fish: if chance(by_any(shark, hunting)) then here = shark;
    shark: if chance(starving) then here = water;
  }
  neighbour way = chance(0.5) ? (chance(0.5) ? N : S) : (chance(0.5) ? E : W);
  if here != water && way:here == water && chance(swimming) then swap(way);
}

measure fish = count(here == fish);
measure sharks = count(here == shark);

mapper { return(here == fish ? 0x5BC0BE : here == shark ? 0xFF6B4A : 0x0B132B); }

initialiser scattered {
  for y = 0 to height - 1
    for x = 0 to width - 1 {
      float luck = frnd();
      cell [x, y] here = luck < 0.01 ? shark : luck < 0.2 ? fish : water;
    }
}
