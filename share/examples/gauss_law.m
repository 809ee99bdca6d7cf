% Checks Gauss's law on a torus in Octave or MATLAB, from zetaquad's correction matrix.
geometry = [tempname() '.json'];
table = [tempname() '.csv'];
matrix = [tempname() '.mtx'];
assert(system(['discretize torus --size 64x32 -o ' geometry]) == 0);
assert(system(['discretize --file ' geometry ' -o ' table]) == 0);
assert(system(['correct-matrix ' geometry ' --kernel laplace-dlp --scheme compact --order 9 -o ' matrix]) == 0);

nodes = dlmread(table, ',', 1, 0);
file = fopen(matrix);
% The first row is the matrix's size, and the others are its entries.
rows = cell2mat(textscan(file, '%f %f %f', 'CommentStyle', '%'));
fclose(file);
delete(geometry, table, matrix);
C = sparse(rows(2:end, 1), rows(2:end, 2), rows(2:end, 3), rows(1, 1), rows(1, 2));

dx = nodes(:, 1) - nodes(:, 1)';
dy = nodes(:, 2) - nodes(:, 2)';
dz = nodes(:, 3) - nodes(:, 3)';
K = (dx .* nodes(:, 4)' + dy .* nodes(:, 5)' + dz .* nodes(:, 6)') ./ (4 * pi * (dx.^2 + dy.^2 + dz.^2).^1.5);
K(1:size(K, 1) + 1:end) = 0;
fprintf('error: %.3e\n', max(abs(K * nodes(:, 7) + sum(C, 2) + 0.5)));
