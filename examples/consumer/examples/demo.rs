//! Run it with `cargo run --example demo`.

use std::io;

use mouse2c_consumer::{hello, numbers};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut machine = numbers::Machine::new(io::empty(), io::sink());
    println!("gcd(12, 18) = {}", machine.gcd(12, 18)?);
    let (quotient, remainder) = machine.divide(17, 5)?;
    println!("17 = {quotient} * 5 + {remainder}");
    Ok(hello::run(&b"21"[..], io::stdout())?)
}
