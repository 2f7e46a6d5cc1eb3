#!/usr/bin/env bash
# The commands that made files/, with the programs of su_py 0.1.0 on PATH. It writes into the current folder.
set -euo pipefail

susynrefrac ntr=4 dx=12.5 shots=-10,20,50 v2=4000 elev=10,12 f=60 dt=0.001 nt=64 |
  sufirstbreak table=picks.csv | sufirstbreak table=picks.sgt >spread-big.su
susynrefrac ntr=4 dx=12.5 shots=-10,20,50 v2=4000 elev=10,12 f=60 dt=0.001 nt=64 endian=little |
  sufirstbreak >spread-little.su
suscan json=1 <spread-big.su >scan.json
suexport out=spread.npz <spread-big.su

susynvsp thickness=125 velocity=2000,3000 ntr=5 dz=50 fz=100 dt=0.002 nt=110 picks=1 >well.su
sufirstbreak table=picks-well.csv <well.su >/dev/null
suvspvel <well.su >time-depth.csv
suvspalign to=down <well.su >well-down.su
suvspalign to=twt <well.su >well-twt.su

susynrefrac ntr=24 dx=10 v2=4000 f=60 dt=0.001 | sugrm xy=10 >profile.csv
susynrefrac ntr=24 dx=10 v2=4000 f=60 dt=0.001 elev=10,12,11 | sugrm xy=10 >profile-elevation.csv
susynrefrac ntr=24 dx=10 v2=4000 f=60 dt=0.001 elev=10,12,11 |
  supy suchw key1=sy,gy key2=sx,gx b=0.5,0.5 | sugrm xy=11.18 >profile-oblique.csv

flow=(suflow in=spread-big.su out=doubled.su key=fldr jobs=1 run='supy sugain scale=2')
"${flow[@]}" &
until compgen -G '.doubled.su.pieces/1-*' >/dev/null; do sleep 0.01; done
kill $!
wait $! || true
mv .doubled.su.pieces pieces
"${flow[@]}"
rm -f .doubled.su.lock
