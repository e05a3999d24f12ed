//! Eigenvalues and eigenvectors of symmetric 3×3 matrices.

use glam::{DMat3, DVec3};

/// The eigenvalues of a symmetric matrix, least first.
pub fn eigenvalues(matrix: DMat3) -> [f64; 3] {
    let mut values = diagonalise(matrix).0.to_array();
    values.sort_by(f64::total_cmp);
    values
}

/// The eigenvalues of a symmetric matrix and its eigenvectors as columns, by Jacobi's rotations.
pub fn diagonalise(mut matrix: DMat3) -> (DVec3, DMat3) {
    // Six sweeps over the three pairs of axes. Convergence is quadratic, so that is ample.
    const ROTATIONS: usize = 18;
    let mut vectors = DMat3::IDENTITY;
    for (p, q) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(ROTATIONS) {
        let off_diagonal = matrix.col(p)[q];
        if off_diagonal != 0.0 {
            let (sin, cos) = (0.5
                * (2.0 * off_diagonal / (matrix.col(p)[p] - matrix.col(q)[q])).atan())
            .sin_cos();
            let mut turn = DMat3::IDENTITY;
            *turn.col_mut(p) = DVec3::AXES[p] * cos + DVec3::AXES[q] * sin;
            *turn.col_mut(q) = DVec3::AXES[q] * cos - DVec3::AXES[p] * sin;
            matrix = turn.transpose() * matrix * turn;
            vectors *= turn;
        }
    }
    (
        DVec3::new(matrix.x_axis.x, matrix.y_axis.y, matrix.z_axis.z),
        vectors,
    )
}
