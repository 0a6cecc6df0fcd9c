//! Built-ins on small matrices, which are arrays of rows.

use nalgebra::DMatrix;

use super::Builtin;
use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};

/// Of rows and of columns, where the work grows with their cube and cannot be interrupted.
const LARGEST_SIDE: usize = 300;
/// Beyond this condition number fewer than about three digits of an answer would be right.
const WORST_CONDITION: f64 = 1e13;

pub static TABLE: &[Builtin] = &[
    Builtin::new("identity", &["size"], "The square matrix with ones on its diagonal.", identity),
    Builtin::new("transpose", &["matrix"], "The matrix with its rows as columns.", transpose),
    Builtin::new("dot", &["a", "b"], "The sum of the products of two arrays of numbers.", dot),
    Builtin::new(
        "matMul",
        &["a", "b"],
        "The product of a matrix and a matrix, or a matrix and an array of numbers.",
        product,
    ),
    Builtin::new("determinant", &["matrix"], "The determinant of a square matrix.", |call| {
        Value::finite(square(call)?.lu().determinant(), || "the determinant".into())
    }),
    Builtin::new(
        "inverse",
        &["matrix"],
        "The inverse of a square matrix. One that is singular, or nearly so, is an error.",
        inverse,
    ),
    Builtin::new("solve", &["a", "b"], "The x for which matMul(a, x) is b, with a square matrix a.", solve),
];

fn is_vector(call: &Call, index: usize) -> bool {
    call.array(index).is_ok_and(|array| !matches!(array.get(0), Value::Array(_)))
}

fn within_limit(call: &mut Call, side: usize) -> Result<(), Error> {
    if side == 0 || side > LARGEST_SIDE {
        return Err(format!("{}() takes matrices of 1 to {LARGEST_SIDE} rows and columns", call.name()).into());
    }
    call.work(side.pow(3) / 4)
}

/// An array of numbers is one column.
fn matrix(call: &mut Call, index: usize) -> Result<DMatrix<f64>, Error> {
    let rows = if is_vector(call, index) {
        call.numbers(index)?.into_iter().map(|cell| vec![cell]).collect()
    } else {
        call.rows(index)?
    };
    let width = rows.first().map_or(0, Vec::len);
    within_limit(call, rows.len())?;
    within_limit(call, width)?;
    Ok(DMatrix::from_fn(rows.len(), width, |row, column| rows[row][column]))
}

fn square(call: &mut Call) -> Result<DMatrix<f64>, Error> {
    let matrix = matrix(call, 0)?;
    let (rows, columns) = matrix.shape();
    if rows == columns {
        Ok(matrix)
    } else {
        Err(format!("{}() needs a square matrix, not {rows} by {columns}", call.name()).into())
    }
}

fn value_of(call: &mut Call, matrix: &DMatrix<f64>, as_vector: bool) -> Result<Value, Error> {
    if as_vector {
        return call.machine.new_numbers(matrix.as_slice());
    }
    call.machine.new_rows(&matrix.row_iter().map(|row| row.iter().copied().collect()).collect::<Vec<_>>())
}

fn identity(call: &mut Call) -> Result<Value, Error> {
    let size = usize::try_from(call.int(0)?).unwrap_or(0);
    within_limit(call, size)?;
    value_of(call, &DMatrix::identity(size, size), false)
}

fn transpose(call: &mut Call) -> Result<Value, Error> {
    let rows = call.rows(0)?;
    let width = rows.first().map_or(0, Vec::len);
    call.make_room(width, 0)?;
    call.machine.new_rows(&(0..width).map(|column| rows.iter().map(|row| row[column]).collect()).collect::<Vec<_>>())
}

fn dot(call: &mut Call) -> Result<Value, Error> {
    let (a, b) = (call.numbers(0)?, call.numbers(1)?);
    if a.len() != b.len() {
        return Err(format!("dot() needs arrays of one length, not {} and {}", a.len(), b.len()).into());
    }
    Value::finite(a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b), || "the dot product".into())
}

/// The second argument, which must have so many rows.
fn right_side(call: &mut Call, rows: usize) -> Result<DMatrix<f64>, Error> {
    let right = matrix(call, 1)?;
    if right.nrows() == rows {
        Ok(right)
    } else {
        Err(format!("{}() needs {rows} rows in argument 2, not {}", call.name(), right.nrows()).into())
    }
}

fn product(call: &mut Call) -> Result<Value, Error> {
    let left = matrix(call, 0)?;
    let right = right_side(call, left.ncols())?;
    // In a fixed order, since the library's product rounds differently on different processors.
    let cell =
        |row, column| (0..left.ncols()).fold(0.0, |sum, index| sum + left[(row, index)] * right[(index, column)]);
    value_of(call, &DMatrix::from_fn(left.nrows(), right.ncols(), cell), is_vector(call, 1))
}

/// Rows and columns are scaled first, by powers of two, so that their units do not make a matrix look singular.
fn solved(mut matrix: DMatrix<f64>, mut right: DMatrix<f64>) -> Result<DMatrix<f64>, Error> {
    let scale_for = |largest: f64| libm::scalbn(1.0, -libm::frexp(largest).1.clamp(-1000, 1000));
    let size = matrix.nrows();
    for row in 0..size {
        let scale = scale_for(matrix.row(row).amax());
        matrix.row_mut(row).scale_mut(scale);
        right.row_mut(row).scale_mut(scale);
    }
    let scales: Vec<_> = matrix.column_iter().map(|column| scale_for(column.amax())).collect();
    scales.iter().enumerate().for_each(|(column, &scale)| matrix.column_mut(column).scale_mut(scale));
    let (norm, factors) = (matrix.norm(), matrix.lu());
    let is_sound = factors.try_inverse().is_some_and(|inverse| inverse.norm() * norm < WORST_CONDITION);
    let mut answer = factors.solve(&right).filter(|_| is_sound).ok_or("the matrix is singular, or too nearly so")?;
    scales.iter().enumerate().for_each(|(row, &scale)| answer.row_mut(row).scale_mut(scale));
    Ok(answer.add_scalar(0.0))
}

fn inverse(call: &mut Call) -> Result<Value, Error> {
    let matrix = square(call)?;
    let unit = DMatrix::identity(matrix.nrows(), matrix.nrows());
    value_of(call, &solved(matrix, unit)?, false)
}

fn solve(call: &mut Call) -> Result<Value, Error> {
    let matrix = square(call)?;
    let right = right_side(call, matrix.nrows())?;
    value_of(call, &solved(matrix, right)?, is_vector(call, 1))
}
