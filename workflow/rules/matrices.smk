# The study of Faber–Walsh polynomials of matrices.
