//! The docs lead to every method, also from the name that `Vec` or `VecDeque` gives it.

const TRAITS: [(&str, &str); 2] = [
    ("ChunkList", include_str!("../../src/list/operations.rs")),
    ("ChunkListExt", include_str!("../../src/list/generic.rs")),
];

/// The names of the methods that the trait in `source` declares.
fn methods_in(source: &str) -> Vec<&str> {
    let lines = source
        .lines()
        .skip_while(|line| !line.starts_with("pub trait"));
    let body = lines.take_while(|&line| line != "}");
    let names: Vec<_> = body
        .filter_map(|line| line.strip_prefix("    fn ")?.split(['(', '<']).next())
        .collect();
    assert!(names.len() > 20, "found only {names:?}");
    names
}

#[test]
fn each_backends_page_links_to_every_method() {
    let index = include_str!("../../src/list/methods.md");
    for (name, source) in TRAITS {
        for method in methods_in(source) {
            let link = format!("[`{method}`](crate::{name}::{method})");
            assert!(index.contains(&link), "src/list/methods.md lacks {link}");
        }
    }
    for page in [
        include_str!("../../src/coarse/mod.rs"),
        include_str!("../../src/epoch/mod.rs"),
    ] {
        assert!(page.contains(r#"#[doc = include_str!("../list/methods.md")]"#));
    }
}

#[test]
fn each_name_from_vec_is_a_method_an_alias_or_a_row_of_the_docs() {
    let names = "append as_slice back back_mut binary_search binary_search_by binary_search_by_key \
        capacity clear clone_from_slice contains copy_from_slice dedup dedup_by dedup_by_key drain \
        ends_with extend extend_from_slice extend_from_within extract_if fill fill_with first \
        first_mut front front_mut get get_mut insert into_boxed_slice is_empty is_sorted iter \
        iter_mut join last last_mut leak len make_contiguous partition_point pop pop_back \
        pop_back_if pop_front pop_front_if pop_if push push_back push_front range remove reserve \
        reserve_exact resize resize_with retain retain_mut reverse rotate_left rotate_right \
        select_nth_unstable shrink_to shrink_to_fit sort sort_by sort_by_cached_key sort_by_key \
        sort_unstable sort_unstable_by sort_unstable_by_key splice split_at split_off starts_with \
        swap swap_remove swap_remove_back swap_remove_front to_vec truncate try_reserve windows \
        with_capacity subscribe watch";
    let rows = include_str!("../../src/list/operations.md").lines();
    let first_cells = rows.filter_map(|row| row.strip_prefix('|')?.split('|').next());
    let in_rows: Vec<_> = first_cells
        .flat_map(|cell| cell.split(['`', '(']))
        .collect();
    for name in names.split_whitespace() {
        let alias = format!("alias = \"{name}\"");
        let has_it = |(_, source): &(&str, &str)| {
            source.contains(&alias) || methods_in(source).contains(&name)
        };
        assert!(
            in_rows.contains(&name) || TRAITS.iter().any(has_it),
            "{name}"
        );
    }
}
