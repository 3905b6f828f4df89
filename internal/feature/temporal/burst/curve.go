package burst

import (
	"cmp"
	"math"
	"slices"
	"time"

	"secondpass/internal/feature/temporal/kde"
)

// neighbours is how many posts vote on a post's theme, itself among them.
const neighbours = 5

// A curve places each post of a burst at its time and the density there.
type curve struct {
	origin        int64     // in Unix seconds
	days, density []float64 // for each post
}

func newCurve(posts []rated, origin time.Time) curve {
	c := curve{origin: origin.Unix(), days: make([]float64, len(posts))}
	for i, p := range posts {
		c.days[i] = float64(p.Time.Unix()-c.origin) / day.Seconds()
	}
	c.density = kde.Density(c.days, nil)
	return c
}

func (c curve) everyPost() []int {
	posts := make([]int, len(c.days))
	for i := range posts {
		posts[i] = i
	}
	return posts
}

func (c curve) centroid(posts []int) Point {
	var days, density float64
	for _, i := range posts {
		days += c.days[i]
		density += c.density[i]
	}
	n := float64(len(posts))
	seconds := int64(math.Round(days / n * day.Seconds()))
	return Point{time.Unix(c.origin+seconds, 0).UTC(), density / n}
}

// settle gives each labelled post the commonest theme among its nearest
// neighbours. A tie goes to the theme that the nearer posts have.
func (c curve) settle(labels []int, themes int) []int {
	byTime := slices.DeleteFunc(c.everyPost(), func(i int) bool { return labels[i] == noTheme })
	slices.SortStableFunc(byTime, func(i, j int) int { return cmp.Compare(c.days[i], c.days[j]) })
	settled := slices.Clone(labels)
	votes := make([]int, themes)
	for at, post := range byTime {
		clear(votes)
		for _, n := range c.nearest(byTime, at) {
			votes[labels[n.post]]++
			if votes[labels[n.post]] > votes[settled[post]] {
				settled[post] = labels[n.post]
			}
		}
	}
	return settled
}

type neighbour struct {
	post     int
	distance float64
}

// nearest returns the posts nearest to byTime[at], nearest first. It walks
// outwards each way until the gap in time alone rules out the rest.
func (c curve) nearest(byTime []int, at int) []neighbour {
	self := byTime[at]
	found := append(make([]neighbour, 0, neighbours+1), neighbour{self, 0})
	for _, step := range [...]int{-1, +1} {
		for i := at + step; i >= 0 && i < len(byTime); i += step {
			other := byTime[i]
			gap := math.Abs(c.days[other] - c.days[self])
			if len(found) == neighbours && gap >= found[neighbours-1].distance {
				break
			}
			n := neighbour{other, math.Hypot(gap, c.density[other]-c.density[self])}
			place := len(found)
			for found[place-1].distance > n.distance {
				place--
			}
			found = slices.Insert(found, place, n)
			found = found[:min(len(found), neighbours)]
		}
	}
	return found
}
