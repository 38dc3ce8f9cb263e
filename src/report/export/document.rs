//! `main.tex`, which shows every table and figure, and the other LaTeX that is no table.

use std::path::PathBuf;

use crate::report::latex::{Caption, Floats, MAX_WAITING_FLOATS, Width, text::Typesetter};

pub const MAIN: &str = "main.tex";
pub const METHODS: &str = "methods.tex";

/// One folder of results.
#[derive(Clone)]
pub struct Section {
    /// As LaTeX.
    pub title: String,
    /// Where its files are, from `main.tex`.
    pub folder: PathBuf,
    /// The `.tex` file of each table and figure, and how many floats it has.
    pub items: Vec<(String, usize)>,
}

pub fn main(sections: &[Section], width: Width) -> String {
    let (options, widest) =
        if width.is_half_a_page() { ("[twocolumn]", 2.0 * width.0) } else { ("", width.0) };
    let mut text = format!(
        r"% Compile it twice with pdflatex. Your own document needs only booktabs and graphicx.
\documentclass{options}{{article}}
\usepackage{{booktabs, graphicx}}
\usepackage[font=small, labelfont=bf, labelsep=period]{{caption}}

% The page is built around a column of the exported width, with or without the option twocolumn.
\setlength{{\columnsep}}{{18pt}}
\newlength{{\bodywidth}}
\setlength{{\bodywidth}}{{{widest:.2}pt}}
\makeatletter
\if@twocolumn\setlength{{\bodywidth}}{{\dimexpr {:.2}pt * 2 + \columnsep}}\fi
% Pages of floats are filled from the top.
\setlength{{\@fptop}}{{0pt}}\setlength{{\@fpsep}}{{24pt}}
\setlength{{\@dblfptop}}{{0pt}}\setlength{{\@dblfpsep}}{{24pt}}
\makeatother
\usepackage[paperwidth=\dimexpr\bodywidth + 1.6in\relax, paperheight=11in, margin=0.8in]{{geometry}}
\setlength{{\emergencystretch}}{{4em}}
\raggedbottom

\begin{{document}}
",
        width.0
    );
    for Section { title, folder, items } in sections {
        let folder: String = folder.iter().map(|step| format!("{}/", step.to_string_lossy())).collect();
        text += "\n";
        if !folder.is_empty() || sections.len() > 1 {
            text += &format!("\\graphicspath{{{{./{folder}}}}}\n");
        }
        text += &format!("\\section*{{\\raggedright {title}}}\n\\input{{{folder}{METHODS}}}\n\n");
        let mut waiting = 0;
        for (file, floats) in items {
            if waiting > 0 && waiting + floats > 2 * MAX_WAITING_FLOATS {
                (text, waiting) = (text + "\\clearpage\n", 0);
            }
            text += &format!("\\input{{{folder}{file}}}\n");
            waiting += floats;
        }
        text += "\\clearpage\n";
    }
    text + "\n\\end{document}\n"
}

/// A float for each of the `pages` of `file`.
pub fn figure(
    file: &str,
    pages: usize,
    caption: &Caption,
    width: Width,
    typesetter: &mut Typesetter,
) -> Floats {
    let float = |number: usize| {
        let options = match pages {
            _ if file.ends_with(".png") => r"[width=\linewidth, height=6in, keepaspectratio]".into(),
            1 => String::new(),
            _ => format!("[page={}]", number + 1),
        };
        let notes = if number == 0 { caption.notes(width.0, typesetter) } else { String::new() };
        // Only the class `acmart` has this command, and it asks for it.
        let description = format!("\\ifdefined\\Description\\Description{{{}}}\\fi", caption.description());
        let caption = caption.write("Figure", number, width.0, typesetter);
        let flush =
            if number > 0 && number.is_multiple_of(MAX_WAITING_FLOATS) { "\\clearpage\n" } else { "" };
        format!(
            "{flush}\\begin{{figure}}[htbp]\n\\centering\n\\includegraphics{options}{{{file}}}\\par\n{description}\n{caption}\n{notes}\\end{{figure}}\n"
        )
    };
    Floats { text: (0..pages).map(float).collect(), count: pages }
}
