//! Arithmetic on whole numbers.

/// The greatest number that divides them all, or zero if there is none but zero.
#[doc(alias = "gcd")]
pub fn common_divisor(numbers: impl IntoIterator<Item = u64>) -> u64 {
    let mut divisor = 0;
    for mut number in numbers {
        while number != 0 {
            (divisor, number) = (number, divisor % number);
        }
        if divisor == 1 {
            break;
        }
    }
    divisor
}
