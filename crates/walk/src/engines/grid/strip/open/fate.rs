//! Where a walk on an open strip can go, by a search of its first blocks.
//!
//! With n sites in a block, a shortest path rises at most n^2 blocks above its ends, since otherwise two
//! heights are crossed up and down in the same places, and the part between them can be cut out. From
//! above block 2 n, a phase that does not drift inwards can rise for ever. So the search has about n^3 sites.

use std::cmp::Ordering;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::frame::Frame;
use crate::engines::grid::strip::rule::{Exit, Site};

/// One answer for each site of a [`Fate`].
pub(super) type Sites = Vec<bool>;

pub(super) struct Fate<'a> {
    frame: &'a Frame,
    sites: IndexSet<Site, FxBuildHasher>,
    /// For each site, those that it steps to, and those that step to it.
    onwards: Vec<Vec<u32>>,
    backwards: Vec<Vec<u32>>,
}

impl<'a> Fate<'a> {
    /// That of the core and of the `starts`.
    pub fn new(frame: &'a Frame, starts: &[Site]) -> Self {
        let size = frame.tails[0].size() as i64;
        let top = starts.iter().map(|&own| frame.height(own)).max().unwrap_or(0)
            + size * size
            + 3 * size
            + 2;
        let mut sites = IndexSet::from_iter(frame.core.keys().chain(starts).copied());
        let mut onwards: Vec<Vec<u32>> = Vec::new();
        while let Some(&site) = sites.get_index(onwards.len()) {
            let targets = frame.rule(site).into_iter().flat_map(|rule| rule.targets(site.0));
            let within = targets.filter(|&own| frame.height(own) <= top);
            onwards.push(within.map(|own| sites.insert_full(own).0 as u32).collect());
        }
        let mut backwards = vec![Vec::new(); sites.len()];
        for (from, targets) in (0..).zip(&onwards) {
            targets.iter().for_each(|&to| backwards[to as usize].push(from));
        }
        Self { frame, sites, onwards, backwards }
    }

    pub fn those(&self, belongs: impl Fn(Site) -> bool) -> Sites {
        self.sites.iter().map(|&site| belongs(site)).collect()
    }

    pub fn has(&self, sites: &Sites, site: Site) -> bool {
        self.sites.get_index_of(&site).is_some_and(|place| sites[place])
    }

    /// Whether any of the `sites` meets a `condition`.
    pub fn any(&self, sites: &Sites, condition: impl Fn(Site) -> bool) -> bool {
        self.sites.iter().zip(sites).any(|(&site, &belongs)| belongs && condition(site))
    }

    fn spread(
        &self,
        mut sites: Sites,
        links: &[Vec<u32>],
        is_open: impl Fn(Site) -> bool,
    ) -> Sites {
        let mut pending = Vec::from_iter((0..sites.len()).filter(|&own| sites[own]));
        while let Some(from) = pending.pop() {
            for to in
                links[from].iter().map(|&own| own as usize).filter(|&own| is_open(self.sites[own]))
            {
                if !std::mem::replace(&mut sites[to], true) {
                    pending.push(to);
                }
            }
        }
        sites
    }

    /// The sites that a `start` leads to, through those that are open.
    pub fn after(&self, start: Site, is_open: impl Fn(Site) -> bool) -> Sites {
        self.spread(self.those(|own| own == start), &self.onwards, is_open)
    }

    /// The sites that lead to a goal.
    pub fn before(&self, is_a_goal: impl Fn(Site) -> bool) -> Sites {
        self.spread(self.those(is_a_goal), &self.backwards, |_| true)
    }

    pub fn has_an_exit(&self, site: Site, counts: impl Fn(&Exit) -> bool) -> bool {
        self.frame.rule(site).is_some_and(|rule| rule.exits.iter().any(counts))
    }

    /// Whether a `site` is so far out that it can rise for ever, in a class of phases with this `drift`.
    pub fn is_far_out(&self, site: Site, drift: Ordering) -> bool {
        self.frame.tail_of(site.0).map(|own| &self.frame.tails[own]).is_some_and(|tail| {
            tail.drifts[site.1] == Some(drift) && tail.locate(site).0 > 2 * tail.size() as i64
        })
    }

    /// The sites of the core from which the walk can neither stop nor escape.
    pub fn traps(&self) -> Vec<Site> {
        let free = self.before(|site| {
            self.has_an_exit(site, |_| true) || self.is_far_out(site, Ordering::Greater)
        });
        self.frame.core.keys().copied().filter(|&site| !self.has(&free, site)).collect()
    }
}
