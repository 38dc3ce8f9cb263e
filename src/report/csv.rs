//! CSV that a spreadsheet opens safely and the report reads back.

use std::{
    borrow::Borrow,
    io::{self, Write},
};

use crate::{Basis, Table, Value, formats::formula::is_formula, table::number};

/// Streams rows, with each number in the fewest digits that read back exactly.
pub struct Writer<'a> {
    output: csv::Writer<&'a mut dyn Write>,
    row: csv::ByteRecord,
    field: Vec<u8>,
    is_for_a_program: bool,
}

impl<'a> Writer<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        let output = csv::WriterBuilder::new().buffer_capacity(1 << 16).flexible(true).from_writer(output);
        Self { output, row: csv::ByteRecord::new(), field: Vec::new(), is_for_a_program: false }
    }

    /// For a data frame, in which text is never a formula and a failed cell is empty.
    pub fn for_a_program(output: &'a mut dyn Write) -> Self {
        Self { is_for_a_program: true, ..Self::new(output) }
    }

    /// Adds a field to the open row.
    pub fn cell(&mut self, cell: &Value) {
        self.field.clear();
        // Writing to memory cannot fail. JSON spells ordinary numbers alike, and several times faster.
        match cell {
            Value::Missing => {}
            Value::Failed if self.is_for_a_program => {}
            Value::Text(text) if !self.is_for_a_program && is_formula(text) => {
                _ = write!(self.field, "'{text}")
            }
            Value::Text(text) => self.field.extend(text.as_bytes()),
            &Value::Number(number) if number.abs() < 9e15 && number as i64 as f64 == number => {
                _ = serde_json::to_writer(&mut self.field, &(number as i64));
            }
            // With 17 digits, it would round a tie in another way.
            Value::Number(number)
                if number.abs() < 1e9 && (number * 1e4 + 0.5) as i64 as f64 / 1e4 == *number =>
            {
                _ = serde_json::to_writer(&mut self.field, number);
            }
            other => _ = write!(self.field, "{other}"),
        }
        self.row.push_field(&self.field);
    }

    /// Adds fields to the open row, and ends it.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Borrow<Value>>) -> io::Result<()> {
        cells.into_iter().for_each(|cell| self.cell(cell.borrow()));
        self.output.write_byte_record(&self.row)?;
        self.row.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// For each column, whether it holds an estimate and so takes three fields.
fn interval_columns(table: &Table) -> Vec<bool> {
    let holds_estimate =
        |column: usize| table.rows().any(|cells| matches!(cells[column], Value::Estimate(_)));
    (0..table.columns.len()).map(holds_estimate).collect()
}

pub fn interval_names(table: &Table) -> Vec<String> {
    let columns = table.columns.iter().zip(interval_columns(table));
    columns.filter(|(_, has_interval)| *has_interval).map(|(name, _)| name.clone()).collect()
}

pub fn needs_basis_column(table: &Table) -> bool {
    table.basis() > Basis::Original && table.find("basis").is_none()
}

/// The whole table, with `x`, `x_low` and `x_high` for an estimate, and the basis if it is a weak one.
pub fn render(table: &Table) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(table, Writer::new(&mut bytes)).expect("writing to memory cannot fail");
    bytes
}

pub fn write(table: &Table, mut writer: Writer) -> io::Result<()> {
    let (intervals, with_basis) = (interval_columns(table), needs_basis_column(table));
    let mut header: Vec<Value> = Vec::new();
    for (name, &has_interval) in table.columns.iter().zip(&intervals) {
        header.push(name.as_str().into());
        if has_interval {
            header.extend(["low", "high"].map(|end| unused_name(table, format!("{name}_{end}")).into()));
        }
    }
    header.extend(with_basis.then(|| "basis".into()));
    writer.row(header)?;

    let tidy = |number: f64| Value::from(number::full_decimal(number));
    for row in &table.rows {
        for (cell, &has_interval) in row.cells.iter().zip(&intervals) {
            let estimate = cell.as_estimate();
            writer.cell(estimate.map(|estimate| tidy(estimate.value)).as_ref().unwrap_or(cell));
            if has_interval {
                let ends = estimate.map(|ends| [tidy(ends.low), tidy(ends.high)]).unwrap_or_default();
                ends.iter().for_each(|end| writer.cell(end));
            }
        }
        writer.row(with_basis.then(|| Value::from(row.basis.name())))?;
    }
    writer.finish()
}

fn unused_name(table: &Table, mut name: String) -> String {
    while table.find(&name).is_some() {
        name.push('_');
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{formats::formula::unguard, table::Estimate};

    #[test]
    fn an_estimate_takes_three_columns_and_a_weak_basis_one() {
        let mut table = Table::new(["x", "x_low"]);
        let unbounded = Estimate { value: 2.0, low: f64::NEG_INFINITY, high: f64::INFINITY };
        table
            .push_on(Basis::Original, [Estimate { value: 0.1 + 0.2, low: -1.0, high: 1.5 }.into(), 7.into()]);
        table.push_on(Basis::Fitted, [unbounded.into(), Value::Missing]);
        table.push_on(Basis::Original, [Value::Failed, true.into()]);
        let expected =
            "x,x_low_,x_high,x_low,basis\n0.3,-1,1.5,7,original\n2,,,,fitted\nfailed,,,true,original\n";
        assert_eq!(String::from_utf8(render(&table)).unwrap(), expected);
    }

    #[test]
    fn text_never_becomes_a_formula_and_reads_back_unchanged() {
        let texts = ["=1+1", " @SUM(A1)", "-2+3", "'=x", "-2.5", "'tis", "-inf", "a,\"b\""];
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        writer.row(texts.map(Value::from)).and_then(|()| writer.finish()).unwrap();
        assert_eq!(bytes, b"'=1+1,' @SUM(A1),'-2+3,''=x,-2.5,'tis,'-inf,\"a,\"\"b\"\"\"\n");
        let fields = csv::Reader::from_reader(&bytes[..]).headers().unwrap().clone();
        assert_eq!(fields.iter().map(unguard).collect::<Vec<_>>(), texts);
    }

    #[test]
    fn streamed_numbers_are_exact() {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        writer.row([0.1 + 0.2, -3.0, -0.0, 1e300].map(Value::from)).and_then(|()| writer.finish()).unwrap();
        assert_eq!(bytes, b"0.30000000000000004,-3,0,1e300\n");
    }
}
