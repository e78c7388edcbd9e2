// Any of Wolfram's 256 one-dimensional rules. The picture is a space-time diagram, with time running downward.
//
//   biota run elementary.hip --steps 500 --image rule30.png
//   biota run elementary.hip --set rule=110 --init scattered --image rule110.png

int rule = 30;
int width = 1001;

dimension(width cyclic);

neighbourhood left = [-1], right = [1];

state { boolean on; }

// The three cells, read as a binary number, pick a bit of the rule.
updater {
  int pattern = 0;
  iterate n over [left, me, right] {
    pattern = 2 * pattern;
    if n:on then pattern = pattern + 1;
  }
  on = band(shr(rule, pattern), 1) == 1;
}

mapper {
  if on then return(0x4A2511);
  return(0xF7ECD4);
}

initialiser single { cell [width / 2] on = true; }

initialiser scattered {
  for x = 0 to width - 1 cell [x] on = rnd(2) == 1;
}
