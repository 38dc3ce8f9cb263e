//! Leaves out of a comparison what rests on a clock.

use std::{collections::BTreeMap, fs, io, path::Path};

use crate::{
    analysis::{compare::only_describes_times, findings::Mask},
    report::{index::Index, join},
    text::plain,
};

/// By file, the masks of the stored results and of the rerun. A run may reach its limit in only one of them.
#[derive(Default)]
pub struct Clocked(BTreeMap<String, Vec<Mask>>);

impl Clocked {
    pub fn of(indexes: [&Index; 2]) -> Self {
        let mut masks = BTreeMap::<String, Vec<Mask>>::new();
        for (name, mask) in indexes.into_iter().flat_map(|index| &index.clocked) {
            let own = masks.entry(name.clone()).or_default();
            if !own.contains(mask) {
                own.push(mask.clone());
            }
        }
        Self(masks)
    }

    pub fn covers_whole(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|masks| masks.contains(&Mask::default()))
    }

    /// A phrase for the files that are left out whole, and one for each that is left out in part.
    pub fn describe(&self) -> Vec<String> {
        let whole: Vec<&str> =
            self.0.keys().map(String::as_str).filter(|name| self.covers_whole(name)).collect();
        let part = |(name, Mask { columns, rows }): (&String, &Mask)| {
            let rows = rows.as_ref().map(|(_, values)| format!("the rows of {}", values.join(", ")));
            let columns = (!columns.is_empty()).then(|| columns.join(", "));
            format!("{name}: {}", join(columns.into_iter().chain(rows), " in "))
        };
        let parts = self.0.iter().filter(|(name, _)| !self.covers_whole(name));
        let parts = parts.flat_map(|(name, masks)| masks.iter().map(move |mask| part((name, mask))));
        parts.chain((!whole.is_empty()).then(|| whole.join(", "))).map(|phrase| plain(&phrase)).collect()
    }

    /// A CSV file with its masked cells emptied.
    pub fn open(&self, folder: &Path, name: &str) -> io::Result<Box<dyn io::Read>> {
        let file = fs::File::open(folder.join(name))?;
        Ok(match self.0.get(name) {
            Some(masks) => Box::new(io::Cursor::new(without(file, masks)?)),
            None => Box::new(file),
        })
    }

    /// Removes from an index the texts that may quote what rests on a clock.
    pub fn strip(&self, index: &mut Index) {
        if self.0.is_empty() {
            return;
        }
        index.clocked.clear();
        if !self.0.keys().all(|name| only_describes_times(name)) {
            index.caveats.clear();
            index.conclusions.clear();
        }
        index.tables.retain(|table| !self.0.contains_key(&format!("{}.csv", table.heading.name)));
        index.figures.retain(|figure| !self.0.contains_key(&format!("{}.png", figure.name)));
        index.robustness.iter_mut().for_each(|study| study.verdicts.clear());
    }
}

fn without(file: impl io::Read, masks: &[Mask]) -> io::Result<Vec<u8>> {
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(file);
    let header: Vec<String> = reader.headers()?.iter().map(String::from).collect();
    let mut rows: Vec<Vec<String>> = reader.deserialize().collect::<Result<_, _>>()?;
    for Mask { columns, rows: chosen } in masks {
        let key = chosen.as_ref().and_then(|(key, _)| header.iter().position(|name| name == key));
        // An estimate takes three fields.
        let is_named = |field: &str| {
            let stems = [Some(field), field.strip_suffix("_low"), field.strip_suffix("_high")];
            columns.is_empty()
                || stems.into_iter().flatten().any(|stem| columns.iter().any(|name| name == stem))
        };
        let masked: Vec<usize> =
            (0..header.len()).filter(|&at| Some(at) != key && is_named(&header[at])).collect();
        // A text that looks like a formula is written behind an apostrophe.
        let values = chosen.as_ref().map_or(&[][..], |(_, values)| values);
        let is_chosen = |cell: &String| {
            values.iter().any(|value| value == cell || cell.strip_prefix('\'') == Some(value))
        };
        for row in rows.iter_mut().filter(|row| key.is_none_or(|key| row.get(key).is_some_and(is_chosen))) {
            masked.iter().for_each(|&at| row.get_mut(at).into_iter().for_each(String::clear));
        }
    }
    // Empty columns are dropped: `error`, say, may exist only because of a masked row.
    let has_values = |at: usize| rows.iter().any(|row| row.get(at).is_some_and(|cell| !cell.is_empty()));
    let is_kept: Vec<bool> = (0..header.len()).map(has_values).collect();
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in [&header].into_iter().chain(&rows) {
        let kept = row.iter().enumerate().filter(|&(at, _)| is_kept.get(at) != Some(&false));
        writer.write_record(kept.map(|(_, cell)| cell))?;
    }
    writer.into_inner().map_err(|cause| cause.into_error())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mask_empties_its_columns_in_its_rows_and_nothing_else() {
        let table = "algorithm,cost,time,time_low,timely\n'=a,1,2,3,4\nb,5,6,,8\n";
        let mask = Mask { columns: vec!["time".into()], rows: Some(("algorithm".into(), vec!["=a".into()])) };
        let masked = without(table.as_bytes(), &[mask]).unwrap();
        assert_eq!(String::from_utf8(masked).unwrap(), "algorithm,cost,time,timely\n'=a,1,,4\nb,5,6,8\n");
    }
}
