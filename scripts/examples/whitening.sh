#!/usr/bin/env bash
# Time-variant spectral whitening: absorption has blurred the late reflections, and whitening sharpens them again.
set -euo pipefail

susyntrace ntr=160 nt=901 f=45 q=70 fraction=0.08 snr=70 >absorbed.su
sutvsw f=8,90 <absorbed.su >white.su
sulevel window=0.25 <absorbed.su |
  suplot - white.su labels="absorbed (with AGC),after sutvsw" width=9 height=4.5 dpi=90 out=whitening.png
suplot absorbed.su white.su style=spectrum scale=each tmin=1.2 fmax=130 labels=before,after \
  title="Spectra after 1.2 s" out=whitening-spectra.png
rm absorbed.su white.su

if [ -e "${SU_PY_TEST_DATA:-}/field/alaska-31-81.sgy" ]; then
  suimport "$SU_PY_TEST_DATA/field/alaska-31-81.sgy" >line.su
  sutvsw level=input <line.su | suplot line.su - tmin=0.5 tmax=3.5 labels=before,after out=whitening-alaska.png
  rm line.su
fi
