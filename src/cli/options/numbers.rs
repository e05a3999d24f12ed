//! Parsers for the numbers in options. clap prints an error after the name of its option.

pub fn parse_finite(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|n: &f64| n.is_finite());
    number.ok_or_else(|| format!("`{text}` is not a finite number"))
}

pub fn parse_positive(text: &str) -> Result<f64, String> {
    let number = Some(parse_finite(text)?).filter(|&number| number > 0.0);
    number.ok_or_else(|| "it must be greater than 0".into())
}
