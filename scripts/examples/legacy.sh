#!/usr/bin/env bash
# A marine line from gathers to a whitened stack, in the style of an old SU script.
set -euo pipefail

# After `supy link` this loop is not needed. It lets the flow run with nothing linked.
for name in suaddnoise sugain sumute sunmo supef sushw susort sustack suwind; do
  eval "$name() { supy $name \"\$@\"; }"
done

tnmo=0,0.65,1.5,2.07,2.65,3.2,3.8
vnmo=1500,1640,1820,1980,2110,2220,2380

# process NAME TITLE <gathers.su
process() {
  suwind tmax=4.2 |
    sugain tpow=2 >"$1-gained.su"

  sumute key=offset xmute=250,3450 tmute=0.3,2.9 ntaper=10 <"$1-gained.su" |
    supef minlag=0.008 maxlag=0.2 pnoise=0.01 |
    susort cdp offset |
    sunmo tnmo=$tnmo vnmo=$vnmo smute=1.4 |
    tee "$1-nmo.su" |
    sustack key=cdp >"$1-stack.su"

  sutvsw f=8,50 level=input <"$1-stack.su" >"$1-white.su"

  suplot <(suwind key=cdp min=605 max=605 <"$1-gained.su" | susort offset) \
    <(suwind key=cdp min=605 max=605 <"$1-nmo.su") "$1-stack.su" "$1-white.su" \
    labels="CMP 605 with gain,deconvolved and corrected,stack,whitened stack" \
    style=image scale=each title="$2" out="$1.png"
  rm "$1"-{gained,nmo,stack,white}.su
}

# 30 CMPs of fold 24, in common-offset order: a section is copied to each offset and given moveout and decay.
susyntrace ntr=30 nt=1101 dt=0.004 f=25 phase=minimum q=400 fraction=0.03 |
  sustack key=cdp repeat=1 nrepeat=24 |
  sushw key=cdp,offset a=601,250 b=0,135 c=1,0 j=24,24 |
  sunmo tnmo=$tnmo vnmo=$vnmo invert=1 |
  suaddnoise sn=60 f=3,6,60,80 seed=1 |
  sugain tpow=-1.5 |
  susort offset cdp |
  process legacy-synthetic "Synthetic marine line"

if [ -e "${SU_PY_TEST_DATA:-}/field/marine-cmps.su" ]; then
  process legacy-field "Ten marine CMPs" <"$SU_PY_TEST_DATA/field/marine-cmps.su"
fi
