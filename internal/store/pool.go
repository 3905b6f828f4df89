package store

import (
	"context"
	"errors"
	"sync"
)

// spareSessions is how many can be out besides a job's. A caller that queries
// from inside a callback holds one while it asks for another, so there have to be
// more than are ever busy at once.
const spareSessions = 32

// pool lends sessions, and opens them as they are needed.
type pool struct {
	open func(context.Context) (*Session, error)
	// discard releases whatever open has in reserve. It may be nil.
	discard func() error

	turn   chan struct{} // held by the job that is running
	out    chan struct{} // one for each session that is lent
	closed chan struct{}

	mu   sync.Mutex
	idle []*Session
}

var errClosed = errors.New("the database is closed")

func newPool(workers int) *pool {
	return &pool{turn: make(chan struct{}, 1), out: make(chan struct{}, workers+spareSessions), closed: make(chan struct{})}
}

func (p *pool) acquire(ctx context.Context, places chan struct{}) error {
	select {
	case places <- struct{}{}:
		return nil
	case <-p.closed:
		return errClosed
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (p *pool) borrow(ctx context.Context) (*Session, error) {
	if err := p.acquire(ctx, p.out); err != nil {
		return nil, err
	}
	if session := p.takeIdle(); session != nil {
		return session, nil
	}
	session, err := p.open(ctx)
	if err != nil {
		<-p.out
	}
	return session, err
}

// takeIdle returns the session that was used last, whose caches are warmest, or nil.
func (p *pool) takeIdle() *Session {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	session := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return session
}

func (p *pool) giveBack(session *Session) error {
	err := session.conn.Rollback()
	p.mu.Lock()
	p.idle = append(p.idle, session)
	p.mu.Unlock()
	<-p.out
	return err
}

// retire closes a borrowed session in place of giving it back.
func (p *pool) retire(session *Session) error {
	err := session.conn.Close()
	<-p.out
	return err
}

// warm opens a first session, so that a file that cannot be read is refused at once.
func (p *pool) warm(ctx context.Context) error {
	session, err := p.borrow(ctx)
	if err != nil {
		return err
	}
	return p.giveBack(session)
}

// close waits for the sessions that are out.
func (p *pool) close() error {
	for range cap(p.out) {
		if p.acquire(context.Background(), p.out) != nil {
			return nil
		}
	}
	close(p.closed)
	var errs []error
	for _, session := range p.idle {
		errs = append(errs, session.conn.Close())
	}
	if p.discard != nil {
		errs = append(errs, p.discard())
	}
	return errors.Join(errs...)
}
