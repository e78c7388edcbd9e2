// Every elementary function, division, conversions and noise, in one dimension.
dimension(777 cyclic);
neighbourhood L = [-1], R = [1];
state { float v; int k; neighbour from; }

updater {
  float wave = sin(L:v * 1e9) + cos(R:v * 40.0) + atan(tan(v)) + asin(v % 1.0) - acos(noise());
  v = wave + exp(-fabs(v)) + log(1.0 + sqrt(fabs(from:v))) * log10(pow(2.0 + noise(), v));
  k = round(v * 1e9) / (L:k % 7) + shl(k, R:k) - shr(k, L:k) + ceil(v) - floor(1.0 / v);
  if k > 0 then from = L; else from = R;
}

mapper { return(k); }

initialiser soup {
  for x = 0 to 776 cell [x] v = frnd() * 4.0 - 2.0;
}
