# Draws a field on a plane, or on (phi, theta), from rows "a b value" on a grid. Points may be missing,
# as those inside a body are. NA and NB count the grid's points along each axis.
#
#   gnuplot -c field.gp ROWS NA NB PICTURE.png [A-LABEL B-LABEL TITLE]
if (ARGC < 4) { print "usage: gnuplot -c field.gp ROWS NA NB PICTURE.png [A-LABEL B-LABEL TITLE]"; exit status 2 }
set datafile separator " ,\t"
stats ARG1 using 1:2 name "at" nooutput
stats ARG1 using (abs($3)):3 name "size" nooutput
da = (at_max_x - at_min_x) / (ARG2 - 1) / 2.0
db = (at_max_y - at_min_y) / (ARG3 - 1) / 2.0

set terminal pngcairo size 640,520 noenhanced
set output ARG4
set xlabel (ARGC > 4 ? ARG5 : "x")
set ylabel (ARGC > 5 ? ARG6 : "y")
set title (ARGC > 6 ? ARG7 : "")
set size square
set xrange [at_min_x - da : at_max_x + da]
set yrange [at_min_y - db : at_max_y + db]
if (size_min_y < 0) {
  set cbrange [-size_max_x : size_max_x]
  set palette defined (-1 "#2166ac", 0 "#f7f7f7", 1 "#b2182b")
} else {
  set cbrange [0 : size_max_x]
  set palette defined (0 "#f7f7f7", 1 "#b2182b")
}
set object rectangle from graph 0,0 to graph 1,1 behind fillcolor "#555555"
set style fill solid border
plot ARG1 using 1:2:(da):(db):3 with boxxyerror linecolor palette notitle
