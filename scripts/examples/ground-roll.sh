#!/usr/bin/env bash
# Ground roll removal by local wavefield decomposition, and the panels of Karslı's figure.
set -euo pipefail

susynshot statics=0.004 rollstatics=0.002 coupling=0.3 snr=30 |
  sulwd plot=ground-roll.png table=ground-roll-geophones.csv title="A shot with statics" >/dev/null

susynshot preset=paper >shot.su
for output in operators filters modes; do
  sulwd preset=paper output=$output <shot.su | supy suwind key=cdpt s=1 j=8 |
    suplot panel=cdpt title="Four of the paper's 25 $output" out=ground-roll-$output.png
done

if [ -e "${SU_PY_TEST_DATA:-}/field/hammer-shot.dat" ]; then
  supy suwind tmax=5 <"$SU_PY_TEST_DATA/field/land-shot.su" | sulwd plot=ground-roll-land.png >/dev/null
  suimport "$SU_PY_TEST_DATA/field/hammer-shot.dat" | supy suwind tmin=0 tmax=0.7 |
    sulwd plot=ground-roll-hammer.png >/dev/null
fi
rm shot.su
