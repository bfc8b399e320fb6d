//! The arithmetic of variables, expressions and numbers.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::{Expression, Variable};

impl<T: Into<Self>> AddAssign<T> for Expression {
    fn add_assign(&mut self, other: T) {
        self.absorb(1.0, &other.into());
    }
}

impl<T: Into<Self>> SubAssign<T> for Expression {
    fn sub_assign(&mut self, other: T) {
        self.absorb(-1.0, &other.into());
    }
}

impl<T: Into<f64>> MulAssign<T> for Expression {
    fn mul_assign(&mut self, factor: T) {
        let factor = factor.into();
        self.map(|number| number * factor);
    }
}

macro_rules! linear {
    ($($type:ty),+) => {$(
        impl<T: Into<Expression>> Add<T> for $type {
            type Output = Expression;

            fn add(self, other: T) -> Expression {
                let mut total = Expression::from(self);
                total += other;
                total
            }
        }

        impl<T: Into<Expression>> Sub<T> for $type {
            type Output = Expression;

            fn sub(self, other: T) -> Expression {
                let mut total = Expression::from(self);
                total -= other;
                total
            }
        }

        impl<T: Into<f64>> Mul<T> for $type {
            type Output = Expression;

            fn mul(self, factor: T) -> Expression {
                let mut product = Expression::from(self);
                product *= factor;
                product
            }
        }

        impl<T: Into<f64>> Div<T> for $type {
            type Output = Expression;

            fn div(self, divisor: T) -> Expression {
                let (mut quotient, divisor) = (Expression::from(self), divisor.into());
                quotient.map(|number| number / divisor);
                quotient
            }
        }

        impl Neg for $type {
            type Output = Expression;

            fn neg(self) -> Expression {
                self * -1.0
            }
        }

        number_first!($type: f64, i32);
    )+};
}

macro_rules! number_first {
    ($type:ty: $($number:ty),+) => {$(
        impl Add<$type> for $number {
            type Output = Expression;

            fn add(self, other: $type) -> Expression {
                other + self
            }
        }

        impl Sub<$type> for $number {
            type Output = Expression;

            fn sub(self, other: $type) -> Expression {
                Expression::from(self) - other
            }
        }

        impl Mul<$type> for $number {
            type Output = Expression;

            fn mul(self, other: $type) -> Expression {
                other * self
            }
        }
    )+};
}

linear!(Variable, &Variable, Expression, &Expression);
