% Writes the other files of this folder: one complex density on 8 nodes, and a grid of 8x6 points.
save_header_format_string('# Created by Octave');
z = round(1e6 * (0.3 - 0.25i + exp(2i * pi * (0:7)' / 8))) / 1e6;
csvwrite('density-column.csv', z);
dlmwrite('density-row.txt', z.', 'delimiter', '\t', 'precision', 10);
save('-text', 'density-saved.txt', 'z');
format long;
texts = {'density-disp.txt', disp(z); 'density-wrapped.txt', disp(z.');
         'density-mat2str.txt', mat2str(z); 'density-num2str.txt', [num2str(z, 10) repmat("\n", 8, 1)]'};
for k = 1:rows(texts)
  file = fopen(texts{k, 1}, 'w');
  fprintf(file, '%s', texts{k, 2});
  fclose(file);
end

[u, v] = ndgrid(2 * pi * (0:7) / 8, 2 * pi * (0:5) / 6);
x = cat(3, (2 + cos(v)) .* cos(u), (2 + cos(v)) .* sin(u), sin(v));
dlmwrite('points-rows.csv', reshape(x, [], 3)');
save('-text', 'points-saved.txt', 'x');
file = fopen('points-array.json', 'w');
fprintf(file, '%s\n', jsonencode(x));
fclose(file);
